// Puts idle lanes to work. When a group's voices all lie in its first few lanes, one vector has room for several items
// of each voice: frames, oscillators or edges. With two voices in eight lanes, items 0 to 3 are `a0 b0 a1 b1 a2 b2 a3
// b3`. A full group is the case of one item in a vector, so the same code serves any number of voices.
#pragma once

#include "core/dsp/vector.h"

RUMORE_KERNEL_BEGIN

class Fold {
public:
    /// One item in a vector.
    Fold() = default;
    /// As many as there is room for beside these voices.
    explicit Fold(LaneSet voices) : width_(static_cast<int>(std::bit_ceil<LaneSet>(std::bit_width(voices)))) {}

    bool operator==(const Fold& other) const { return width_ == other.width_; }

    /// The lanes that an item takes, a power of two.
    [[nodiscard]] int width() const { return width_; }
    [[nodiscard]] bool flat() const { return width_ == kLanes; }
    /// There is one voice, in the first of several lanes.
    [[nodiscard]] bool lone() const { return kLanes > 1 && width_ == 1; }
    [[nodiscard]] int items_in_a_vector() const { return kLanes >> shift(); }
    [[nodiscard]] int vectors_for(int items) const { return (items * width_ + kLanes - 1) / kLanes; }

    /// Writes a whole vector, so items must be put in rising order. The last one's idle lanes pad the last vector.
    HWY_INLINE void put(Vec* folded, int item, Vec voices) const {
        store(reinterpret_cast<float*>(folded) + item * width_, voices);
    }

    /// An item with each voice in its own lane. The idle lanes hold later items.
    [[nodiscard]] HWY_INLINE Vec get(const Vec* folded, int item) const {
        return load(reinterpret_cast<const float*>(folded) + item * width_);
    }

    /// A voice's value for each of its items.
    [[nodiscard]] HWY_INLINE Vec repeat(Vec voices) const {
        return flat() ? voices : permute(voices, lane_indices() & static_cast<std::uint32_t>(width_ - 1));
    }

    [[nodiscard]] HWY_INLINE Mask repeat(Mask voices) const {
        return flat() ? voices : repeat(only(voices, 1.0F)) > 0.0F;
    }

    /// An item's value for each voice. `values` must go on for a whole vector.
    [[nodiscard]] HWY_INLINE Vec spread(const float* values, int vector) const {
        if (flat()) return values[vector];
        return permute(load(values + vector * items_in_a_vector()), items());
    }

    /// The number of each lane's item.
    [[nodiscard]] HWY_INLINE Vec item_numbers(int vector) const {
        return to_float(items() + static_cast<std::uint32_t>(vector * items_in_a_vector()));
    }

    /// Each voice's sum over the items of a vector.
    [[nodiscard]] HWY_INLINE Vec total(Vec folded) const {
        for (int half = width_; half < kLanes; half *= 2)
            folded += permute(folded, lane_indices() ^ static_cast<std::uint32_t>(half));
        return folded;
    }

    /// Makes two structs of vectors the first two items of one, so that one pass does the work of both. The fold must
    /// not be flat.
    template <class Vectors>
    [[nodiscard]] HWY_INLINE Vectors join(const Vectors& first, const Vectors& second) const {
        const Mask in_second = to_float(lane_indices() & static_cast<std::uint32_t>(width_)) > 0.0F;
        return combine(first, second, [&](Vec a, Vec b) { return select(in_second, swap_pair(b), a); });
    }

    /// The second of two that were joined. The joined struct itself serves as the first.
    template <class Vectors>
    [[nodiscard]] HWY_INLINE Vectors second_of(const Vectors& joined) const {
        return combine(joined, joined, [&](Vec both, Vec /*same*/) { return swap_pair(both); });
    }

private:
    [[nodiscard]] HWY_INLINE Vec swap_pair(Vec folded) const {
        return permute(folded, lane_indices() ^ static_cast<std::uint32_t>(width_));
    }

    /// Applies `operation` to each member in turn. Every member must be a Vec.
    template <class Vectors, class Operation>
    static HWY_INLINE Vectors combine(const Vectors& a, const Vectors& b, const Operation& operation) {
        Vectors result;
#pragma GCC unroll 32
        for (std::size_t at = 0; at < sizeof(Vectors) / sizeof(float); at += kLanes)
            store(floats_of(result) + at, operation(load(floats_of(a) + at), load(floats_of(b) + at)));
        return result;
    }

    [[nodiscard]] int shift() const { return std::countr_zero(static_cast<unsigned>(width_)); }
    [[nodiscard]] HWY_INLINE Bits items() const { return hn::ShiftRightSame(lane_indices().raw, shift()); }

    int width_ = kLanes;
};

/// A table with room after it for Fold::spread.
template <std::size_t Items>
using ItemTable = std::array<float, Items + kLanes>;

/// Folded items that last from tick to tick, while voices come and go.
template <int Items>
class FoldedState {
public:
    using Vectors = std::array<Vec, Items>;

    HWY_INLINE Vectors& as(Fold fold) {
        if (!(fold == fold_)) [[unlikely]]
            refold(fold);
        return vectors_;
    }

private:
    void refold(Fold fold) {
        const Vectors old = vectors_;
        for (int item = 0; item < Items; ++item) fold.put(vectors_.data(), item, fold_.get(old.data(), item));
        fold_ = fold;
    }

    Vectors vectors_;
    Fold fold_;
};

RUMORE_KERNEL_END
