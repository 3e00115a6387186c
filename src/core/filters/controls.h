#pragma once

#include "core/dsp/maths.h"
#include "core/voice/voices.h"

RUMORE_KERNEL_BEGIN

/// What every type of filter is given for one tick.
struct FilterControls {
    Vec hertz;  ///< The cutoff, with key tracking.
    Vec resonance;
    Vec hardness;  ///< Of the drive: 1 over the level at which it saturates, and 0 without drive.
    bool driven;   ///< If not, every lane's hardness is 0.
    bool steep;    ///< 24 dB an octave.
};

/// Leaves ±0.5 as it is, and bends what is beyond toward ±1.
HWY_INLINE Vec soft_limit(Vec x) {
    x = clamp(x, -1.5F, 1.5F);
    const Vec over = x - clamp(x, -0.5F, 0.5F);
    return x - 0.5F * over * abs(over);
}

RUMORE_KERNEL_END
