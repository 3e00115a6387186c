// Delia's two saturators (Rossi, Presti and Avanzini, equations 2 to 4), and the Cloud Generator's cubic.
#pragma once

#include "core/dsp/maths.h"

RUMORE_KERNEL_BEGIN

/// Keeps the gains above 0, so that an amount of 0 is a straight line.
inline constexpr float kMinGain = 0.001F;

/// atan(g·x) / atan(g), with g = 100^c − 1 + ε.
struct OddSaturator {
    Vec gain_in;
    Vec gain_out;

    static HWY_INLINE OddSaturator of(Vec amount) {
        constexpr float kLog2Of100 = 6.64385619F;
        const Vec gain = exp2(amount * kLog2Of100) - 1.0F + kMinGain;
        return {gain, 1.0F / atan(gain)};
    }

    HWY_INLINE Vec operator()(Vec x) const { return atan(gain_in * x) * gain_out; }
};

/// ln cosh(u/2). Relative error under 5e-5, with neither overflow nor cancellation.
HWY_INLINE Vec log_cosh_half(Vec u) {
    const Vec size = abs(u);
    const Vec curved = min(size, 10.0F);  // beyond this it is a straight line
    const Vec z = curved * curved;
    const Vec ratio = polynomial(z, 0.124995556F, 0.00722597413F, 5.39746524e-5F) /
                      polynomial(z, 1.0F, 0.0993779932F, 0.00183742664F, 2.90111133e-6F);
    return z * ratio + 0.5F * (size - curved);
}

/// The odd curve after soft++, whose ln(1 + e^u) − ln 2 is computed as u/2 + ln cosh(u/2).
struct EvenSaturator {
    Vec gain;
    Vec inverse_gain;
    Vec slope;
    OddSaturator odd;

    static HWY_INLINE EvenSaturator of(Vec amount) {
        const Vec g = 10.0F * amount + kMinGain;
        return {g, 1.0F / g, 0.5F + 1.0F / (8.0F * amount + 2.0F), OddSaturator::of(0.5F * amount)};
    }

    [[nodiscard]] HWY_INLINE Vec soft(Vec x) const { return slope * x + log_cosh_half(gain * x) * inverse_gain; }
    HWY_INLINE Vec operator()(Vec x) const { return odd(soft(x)); }
};

/// u − u³/3, flat beyond ±1.
HWY_INLINE Vec cubic_clip(Vec u) {
    u = clamp(u, -1.0F, 1.0F);
    return u * (1.0F - u * u * (1.0F / 3));
}

RUMORE_KERNEL_END
