// Sums many sines of one voice, with the sines in lanes. Each tick restarts the recursions from their phases, so
// they stay in tune however long they last.
#pragma once

#include "core/dsp/lanes.h"
#include "core/dsp/maths.h"
#include "core/sources/atomic/controls.h"

RUMORE_KERNEL_BEGIN

/// A recursive sine oscillator: one multiply-add per frame. Over a tick it drifts by less than 1e-4 of its amplitude.
struct Carrier {
    Vec now;
    Vec before;
    Vec twice_cosine;

    /// cos(2π speed), computed so as to keep its last bits near 1, which set the pitch at low frequencies.
    static HWY_INLINE Vec cosine_of(Vec speed) { return 1.0F - 2.0F * square(sin_quarter(0.5F * speed)); }

    HWY_INLINE Vec next() {
        const Vec value = twice_cosine * now - before;
        before = now;
        return now = value;
    }
};

/// Frames between the calls to `update_slope()`, for a partial whose `window` has one.
inline constexpr int kPartialStride = 4;

/// A pan as a gain for the mid signal, and the side signal's ratio to that. It costs one multiply a frame, not two.
struct MidSide {
    Vec mid;
    Vec side;

    static HWY_INLINE MidSide of(StereoGain pan) {
        return {0.5F * (pan.left + pan.right), (pan.left - pan.right) / (pan.left + pan.right)};
    }
};

/// A `Partial` has `next()` for its mid signal, a `side` ratio, and `kBatch`: how many of its kind to run together to
/// hide their latency.
template <int Sides, int Count, class Start>
HWY_NOINLINE void add_batch(int first, const Start& start, StereoBlock& sums) {
    std::array<decltype(start(0)), Count> partials;
#pragma GCC unroll 8
    for (int index = 0; index < Count; ++index) partials[index] = start((first + index) * kLanes);
    const auto add_frame = [&](int frame) __attribute__((always_inline)) {
        std::array<Vec, Count> values;
#pragma GCC unroll 8
        for (int index = 0; index < Count; ++index) values[index] = partials[index].next();
        // Two accumulators have half the latency of one.
        const auto add_all = [&](Vec& sum) __attribute__((always_inline)) {
            std::array<Vec, 2> chains{sum + values[0], values[Count > 1 ? 1 : 0]};
#pragma GCC unroll 8
            for (int index = 2; index < Count; ++index) chains[index % 2] += values[index];
            sum = Count > 1 ? chains[0] + chains[1] : chains[0];
        };
        add_all(sums[0][frame]);
        if constexpr (Sides == 2) {
#pragma GCC unroll 8
            for (int index = 0; index < Count; ++index) values[index] *= partials[index].side;
            add_all(sums[1][frame]);
        }
    };
    // After an even number of frames each carrier's values are back in their own registers, so none needs copying.
    static_assert(kPartialStride == 4);
    for (int frame = 0; frame < kTick; frame += kPartialStride) {
        if constexpr (requires { partials[0].window.update_slope(); }) {
#pragma GCC unroll 8
            for (auto& partial : partials) partial.window.update_slope();
        }
        add_frame(frame);
        add_frame(frame + 1);
        add_frame(frame + 2);
        add_frame(frame + 3);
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
        // The last two batches share what is left, since a batch of one vector would be latency-bound.
        const int left = vectors - first;
        const int size = left <= kBatch ? left : std::min(kBatch, (left + 1) / 2);
        add_batch_of<Sides, kBatch>(size, first, start, sums);
        first += size;
    }
    for (int frame = 0; frame < kTick; frame += kLanes) {
        const Vec mid = sum_each(&sums[0][frame]);
        const Vec side = Sides == 2 ? sum_each(&sums[1][frame]) : 0.0F;
        add_to(&rows[0][lane][frame], Sides == 2 ? mid + side : mid);
        if (Sides == 2) add_to(&rows[1][lane][frame], mid - side);
    }
}

inline constexpr int kVectorRegisters = HWY_TARGET == HWY_AVX3 || HWY_ARCH_ARM_A64 ? 32 : 16;

RUMORE_KERNEL_END
