#pragma once

#include "core/dsp/maths.h"
#include "core/dsp/sinc.h"

RUMORE_KERNEL_BEGIN

/// The taps of a band-limited pulse of area 1, `delay` (0..1) of a frame after tap kSincDelay.
struct PulseTaps {
    std::array<Vec, kSincTaps / kLanes> taps;

    HWY_INLINE PulseTaps(const SincTable& table, float delay) {
        const float position = delay * kSincPhases;
        const int row = std::min(static_cast<int>(position), kSincPhases - 1);
#pragma GCC unroll 4
        for (int tap = 0; tap < kSincTaps; tap += kLanes) {
            taps[tap / kLanes] =
                mix(load(&table[row][tap]), load(&table[row + 1][tap]), position - static_cast<float>(row));
        }
    }

    HWY_INLINE void add(float area, float* frames) const {
#pragma GCC unroll 4
        for (int tap = 0; tap < kSincTaps; tap += kLanes) add_to(frames + tap, taps[tap / kLanes] * area);
    }

    [[nodiscard]] HWY_INLINE float operator[](int tap) const { return taps[tap / kLanes][tap % kLanes]; }
};

RUMORE_KERNEL_END
