// Reads a tick from samples that go by at `speed` a frame, starting at `start`. Both ways use one kernel and keep no
// state, so a bend can pass from one to the other.
#pragma once

#include <span>

#include "core/dsp/lanes.h"
#include "core/dsp/maths.h"
#include "core/sources/atomic/grain_memory.h"

RUMORE_KERNEL_BEGIN

/// The kernel for a centre that lies `offset` (0 to 1) after a whole tap.
struct GrainTaps {
    GrainTaps(const atomic::GrainKernel& kernel, float offset) {
        const float place = offset * atomic::GrainKernel::kPhases;
        const int phase = std::min(static_cast<int>(place), atomic::GrainKernel::kPhases - 1);
        row = kernel.row(phase);
        share = place - static_cast<float>(phase);
    }

    [[nodiscard]] HWY_INLINE Vec at(int tap) const {
        return mix(load(row + tap), load(row + tap + atomic::GrainKernel::kStride), share);
    }

    const float* row;
    float share;
};

/// For a speed up to 1: each frame gathers the samples around it.
inline void resample_slower(const atomic::GrainKernel& kernel, std::span<const float> samples, double start,
                            double speed, Row& output) {
    Block sums;
    for (int frame = 0; frame < kTick; ++frame) {
        const double place = start + frame * speed;
        const int whole = static_cast<int>(place);
        const GrainTaps taps(kernel, static_cast<float>(place - whole));
        const float* const first = &samples[whole - (atomic::GrainKernel::kReach - 1)];
        Vec sum = 0.0F;
        for (int tap = 0; tap < atomic::GrainKernel::kTaps; tap += kLanes) sum += load(first + tap) * taps.at(tap);
        sums[frame] = sum;
    }
    output.fill(0);
    add_lanes(sums, output);
}

/// For a speed above 1: each sample spreads over the frames around it, which puts the cutoff at the output's rate.
inline void resample_faster(const atomic::GrainKernel& kernel, std::span<const float> samples, double start,
                            double speed, Row& output) {
    constexpr int kReach = atomic::GrainKernel::kReach;
    std::array<Vec, kTick / kLanes> sums;
    for (Vec& sum : sums) sum = 0.0F;
    const double period = 1 / speed;
    const int first = std::max(static_cast<int>(start - kReach * speed) + 1, 0);
    const int end = static_cast<int>(start + (kTick - 1 + kReach) * speed) + 1;
    for (int index = first; index < end; ++index) {
        // Adding kReach keeps the frame from being negative, so that a cast rounds it down.
        const double frame = (index - start) * period + kReach;
        const int whole = static_cast<int>(frame);
        const GrainTaps taps(kernel, static_cast<float>(frame - whole));
        const Vec sample = samples[index];
#pragma GCC unroll 8
        for (int part = 0; part < kTick / kLanes; ++part)
            sums[part] += sample * taps.at(part * kLanes - whole + 2 * kReach - 1);
    }
    for (int part = 0; part < kTick / kLanes; ++part)
        store(&output[part * kLanes], sums[part] * static_cast<float>(period));
}

RUMORE_KERNEL_END
