#pragma once

#include "core/dsp/hash.h"
#include "core/dsp/maths.h"

RUMORE_KERNEL_BEGIN

/// rumore::draw in each lane.
HWY_INLINE Bits draw(Bits seed, Bits count) {
    Bits bits = seed + (count + 1U) * kHashStride;
    bits = (bits ^ shift_right<16>(bits)) * kHashFirst;
    bits = (bits ^ shift_right<15>(bits)) * kHashSecond;
    return bits ^ shift_right<16>(bits);
}

/// Uniform within ±1.
HWY_INLINE Vec bipolar(Bits random) { return to_float(random) * 0x1p-31F; }

/// Uniform between 0 and 1, and never either.
HWY_INLINE Vec unipolar(Bits random) { return to_float(shift_right<9>(random)) * 0x1p-23F + 0x1p-24F; }

/// Uniform within ±1. A linear congruential generator is the cheapest there is, and its weak low bits are far below
/// hearing.
struct WhiteNoise {
    Bits state;

    static constexpr float kUnit = 0x1p-31F;

    HWY_INLINE Vec next() { return next_whole() * kUnit; }

    /// In units of kUnit, for a loop that has a gain to put it in.
    HWY_INLINE Vec next_whole() {
        state = state * 1664525U + 1013904223U;
        return to_float(state);
    }
};

/// The gain that keeps a noise's spectral density the same at every rate.
inline float noise_scale(float rate) { return std::sqrt(rate / kReferenceRate); }

RUMORE_KERNEL_END
