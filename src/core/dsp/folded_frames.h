// A block whose frames are folded, so that a gain or a waveshaper takes a vector for several of them. It fills only the
// first `fold.vectors_for(kTick)` vectors. A lone voice's is simply its frames in a row.
#pragma once

#include "core/dsp/fold.h"
#include "core/dsp/ramp.h"

RUMORE_KERNEL_BEGIN

/// Calls `use.operator()<Width>()`, for a loop that is compiled for each width. The fold must not be flat.
template <int Width = 1, class Use>
HWY_INLINE void with_width(Fold fold, const Use& use) {
    if constexpr (2 * Width < kLanes) {
        if (fold.width() > Width) return with_width<2 * Width>(fold, use);
    }
    use.template operator()<Width>();
}

/// So many floats, over and over. A processor does this as it loads, which is far quicker than a permutation.
template <int Width>
HWY_INLINE Vec load_repeated(const float* from) {
#if HWY_TARGET != HWY_SCALAR
    if constexpr (Width == 2) {
        std::uint64_t pair = 0;
        std::memcpy(&pair, from, sizeof pair);
        return hn::BitCast(Floats(), hn::Set(hn::Repartition<std::uint64_t, Floats>(), pair));
    }
    if constexpr (Width == 4) return hn::LoadDup128(Floats(), from);
    if constexpr (Width > 4) return permute(load(from), lane_indices() & std::uint32_t{Width - 1});
#endif
    return *from;
}

/// One vector of folded frames, from the voices at `from` in consecutive vectors. It is put together in registers,
/// because a load has to wait for stores that each hold only a part of it.
template <int Width, int Frames = kLanes / Width>
HWY_INLINE Vec folded_vector(const float* from) {
    if constexpr (Frames == 1) {
        return load_repeated<Width>(from);
    } else {
        constexpr std::uint32_t kLater = Width * Frames / 2;
        const Mask later = hn::RebindMask(Floats(), hn::Eq((lane_indices() & kLater).raw, Bits(kLater).raw));
        return select(later, folded_vector<Width, Frames / 2>(from + Frames / 2 * kLanes),
                      folded_vector<Width, Frames / 2>(from));
    }
}

/// Takes a vector of folded items for each frame, and leaves each voice's sum over its items as folded frames.
template <int Width>
HWY_INLINE void sum_items(Block& block) {
#pragma GCC unroll 4
    for (int apart = Width, pairs = kTick / 2; apart < kLanes; apart *= 2, pairs /= 2) {
        const Bits partners = lane_indices() ^ static_cast<std::uint32_t>(apart);
        const Mask later = to_float(partners) < lane_numbers();
#pragma GCC unroll 16
        for (int pair = 0; pair < pairs; ++pair) {
            const Vec first = block[2 * pair];
            const Vec second = block[2 * pair + 1];
            block[pair] = select(later, second, first) + permute(select(later, first, second), partners);
        }
    }
}

/// Folds the voices from `first_lane` on. The fold must not be flat, and the two blocks may be the same.
void fold_frames(Fold fold, const Block& flat, Block& folded, int first_lane = 0);

/// The reverse.
void unfold_frames(Fold fold, const Block& folded, Block& flat);

/// Calls `use(vector)` for each vector of a folded block.
template <class Use>
HWY_INLINE void each_vector(Fold fold, const Use& use) {
    const auto each = [&]<int Width>() __attribute__((always_inline)) {
#pragma GCC unroll 32
        for (int vector = 0; vector < kTick * Width / kLanes; ++vector) use(vector);
    };
    if (fold.flat()) return each.template operator()<kLanes>();
    with_width(fold, each);
}

/// The same for `use(vector, value)`, with the line's value at each of its frames.
template <class Use>
HWY_INLINE void each_vector(Fold fold, const Line& line, const Use& use) {
    if (fold.flat()) return line.each_frame(use);
    Vec value = fold.repeat(line.value);
    Vec leap = 0.0F;
    if (line.moves()) {
        const Vec step = fold.repeat(line.step);
        value += step * (fold.item_numbers(0) + 1.0F);
        leap = step * static_cast<float>(fold.items_in_a_vector());
    }
    each_vector(fold, [&](int vector) {
        use(vector, value);
        value += leap;
    });
}

RUMORE_KERNEL_END
