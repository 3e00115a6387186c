// Sums many sines of one voice, with the sines in lanes. Each tick starts them afresh from their phases, so
// they stay in tune however long they last.
#pragma once

#include "dsp/lanes.h"
#include "dsp/maths.h"
#include "sources/atomic/controls.h"

RUMORE_KERNEL_BEGIN

/// A sine for one multiply-add a frame. Over a tick it strays by less than 1e-4 of its amplitude.
struct Carrier {
    Vec now;
    Vec before;
    Vec twice_cosine;

    /// cos(2π speed), as near to 1 as a float allows for the slowest, whose pitch hangs on its last bits.
    static HWY_INLINE Vec cosine_of(Vec speed) { return 1.0F - 2.0F * square(sin_quarter(0.5F * speed)); }

    HWY_INLINE Vec next() {
        const Vec value = twice_cosine * now - before;
        before = now;
        return now = value;
    }
};

/// A `Partial` has `next()`, a `pan`, and `kBatch`: how many of its kind fit in the registers together.
template <int Sides, int Count, class Start>
HWY_NOINLINE void add_batch(int first, const Start& start, StereoBlock& sums) {
    std::array<decltype(start(0)), Count> partials;
#pragma GCC unroll 8
    for (int index = 0; index < Count; ++index) partials[index] = start((first + index) * kLanes);
    const auto add_frame = [&](int frame) __attribute__((always_inline)) {
        Vec left = sums[0][frame];
        Vec right = Sides == 2 ? sums[1][frame] : 0.0F;
#pragma GCC unroll 8
        for (auto& partial : partials) {
            const Vec value = partial.next();
            left += Sides == 2 ? value * partial.pan.left : value;
            if constexpr (Sides == 2) right += value * partial.pan.right;
        }
        sums[0][frame] = left;
        if constexpr (Sides == 2) sums[1][frame] = right;
    };
    // After two frames each carrier's values are back in their own registers, so none needs copying.
    for (int frame = 0; frame < kTick; frame += 2) {
        add_frame(frame);
        add_frame(frame + 1);
    }
}

template <int Sides, int Most, class Start>
HWY_INLINE void add_batch_of(int count, int first, const Start& start, StereoBlock& sums) {
    if constexpr (Most > 1) {
        if (count < Most) return add_batch_of<Sides, Most - 1>(count, first, start, sums);
    }
    add_batch<Sides, Most>(first, start, sums);
}

/// Adds `count` partials to a voice's rows. `start(n)` gives the vector of them that begins with number n.
template <int Sides, class Start>
HWY_INLINE void add_partials(int count, const Start& start, int lane, AtomicRows& rows) {
    constexpr int kBatch = decltype(start(0))::kBatch;
    StereoBlock sums;
    for (int side = 0; side < Sides; ++side) clear(sums[side]);
    const int vectors = (count + kLanes - 1) / kLanes;
    for (int first = 0; first < vectors;) {
        // The last two batches share what is left, since a lone vector would wait on its own results.
        const int left = vectors - first;
        const int size = left <= kBatch ? left : std::min(kBatch, (left + 1) / 2);
        add_batch_of<Sides, kBatch>(size, first, start, sums);
        first += size;
    }
    for (int side = 0; side < Sides; ++side) add_lanes(sums[side], rows[side][lane]);
}

inline constexpr int kVectorRegisters = HWY_TARGET == HWY_AVX3 || HWY_ARCH_ARM_A64 ? 32 : 16;

RUMORE_KERNEL_END
