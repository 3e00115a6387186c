#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "core/dsp/tick.h"
#include "core/sources/pulsar/filter_kernels.h"

namespace rumore::pulsar {

/// Mixes two more values of 32 bits into a hash, with the finaliser of SplitMix64.
template <class First, class Second>
std::uint64_t hash_on(std::uint64_t hash, First first, Second second) {
    const auto scramble = [](std::uint64_t bits) {
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
        return bits ^ bits >> 31;
    };
    const std::uint64_t both =
        std::uint64_t{std::bit_cast<std::uint32_t>(first)} << 32 | std::bit_cast<std::uint32_t>(second);
    return scramble(scramble(hash + 1) + both);
}

/// A stretch of one band-limited pulsaret at one length, as a polynomial for each frame.
struct alignas(64) Piece {
    static constexpr int kSpacing = 128;
    /// Neighbours overlap, so that any tick lies within one.
    static constexpr int kFrames = kSpacing + kTick;

    /// [n][frame] is the weight of timeⁿ. Only `terms` rows are used: a smooth pulsaret needs few.
    std::array<std::array<float, kFrames>, FilterKernels::kTerms> weights;
    int terms;
};

/// There are too many shapes and lengths to make in advance, so a piece is made when it is first asked for, in memory
/// that is already there. All parts share the cache. A piece depends on nothing but its name, so the sound does not
/// depend on what the cache holds.
class PieceCache {
public:
    /// `make(piece)` fills in one that is missing. The result is valid until the next call. No name is 0.
    template <class Make>
    const Piece& find(std::uint64_t name, const Make& make) {
        constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
        const std::size_t home = name * kGoldenRatio >> (64 - kHashBits);
        for (std::size_t slot = home; slot < home + kWays; ++slot) {
            if (names_[slot] == name) [[likely]]
                return pieces_[slot];
        }
        const auto oldest =
            static_cast<std::size_t>(std::min_element(&made_[home], &made_[home] + kWays) - made_.data());
        names_[oldest] = name;
        made_[oldest] = ++count_;
        make(pieces_[oldest]);
        return pieces_[oldest];
    }

    /// The same for the mean of a whole pulsaret, whose name must be a hash.
    template <class Measure>
    float mean(std::uint64_t name, const Measure& measure) {
        Mean& slot = means_[name % means_.size()];
        if (slot.name != name) slot = {name, measure()};
        return slot.value;
    }

private:
    struct Mean {
        std::uint64_t name;
        float value;
    };

    static constexpr int kHashBits = 10;
    static constexpr std::size_t kWays = 8;  ///< The slots in which a piece may be.
    static constexpr std::size_t kSlots = (std::size_t{1} << kHashBits) + kWays;

    std::array<std::uint64_t, kSlots> names_{};
    std::array<std::uint64_t, kSlots> made_{};  ///< The value of `count_` at the time.
    std::uint64_t count_ = 0;
    std::array<Mean, 4096> means_{};
    std::vector<Piece> pieces_{kSlots};
};

}  // namespace rumore::pulsar
