// Approximations that keep libm out of the kernels. Each states its error, and a test holds it to that.
#pragma once

#include "core/dsp/vector.h"

RUMORE_KERNEL_BEGIN

/// c0 + c1·x + c2·x² + …
template <class... Higher>
HWY_INLINE Vec polynomial(Vec x, float constant, Higher... higher) {
    if constexpr (sizeof...(higher) == 0) {
        return constant;
    } else {
        return polynomial(x, higher...) * x + constant;
    }
}

HWY_INLINE Vec square(Vec x) { return x * x; }
HWY_INLINE Vec fraction(Vec x) { return x - floor(x); }
HWY_INLINE Vec mix(Vec from, Vec to, Vec share) { return from + (to - from) * share; }

/// Relative error under 3e-7. The argument is clamped to ±126.
HWY_INLINE Vec exp2(Vec x) {
    x = clamp(x, -126.0F, 126.0F);
    // Adding this rounds x and leaves the result's exponent field in the lowest bits.
    constexpr float kRounder = 0x1.8p23F + 127;
    const Vec rounded = x + kRounder;
    const Vec whole = rounded - kRounder;
    const Vec rest =
        polynomial(x - whole, 1.0F, 0.693146978F, 0.24022242F, 0.0555073377F, 0.00967151754F, 0.00132647352F);
    return rest * from_bits(shift_left<23>(bits_of(rounded)));
}

HWY_INLINE Vec exp(Vec x) { return exp2(x * std::numbers::log2e_v<float>); }

/// For x above 0; 0 gives −127. Absolute error under 3e-7, plus the result's own rounding.
HWY_INLINE Vec log2(Vec x) {
    // The offset splits x into a power of two and a factor between √½ and √2, where the series is short.
    constexpr std::uint32_t kRootHalf = 0x3F3504F3;
    const Bits shifted = bits_of(x) + (0x3F800000U - kRootHalf);
    const Vec factor = from_bits((shifted & 0x007FFFFFU) + kRootHalf);
    const Vec t = (factor - 1.0F) / (factor + 1.0F);
    return to_float(shift_right<23>(shifted)) - 127.0F + t * polynomial(t * t, 2.88539129F, 0.961470564F, 0.598982207F);
}

/// For a base of 0 or more.
HWY_INLINE Vec pow(Vec base, Vec exponent) { return exp2(log2(base) * exponent); }

/// sin(2π·turns) for turns within ±¼. Relative error under 3e-7.
HWY_INLINE Vec sin_quarter(Vec turns) {
    return turns * polynomial(turns * turns, 6.28318527F, -41.3416775F, 81.602231F, -76.5749845F, 39.7108502F);
}

/// cos(2π·turns). Absolute error under 5e-7.
HWY_INLINE Vec cos_turns(Vec turns) { return sin_quarter(0.25F - abs(turns - round(turns))); }
HWY_INLINE Vec sin_turns(Vec turns) { return cos_turns(turns - 0.25F); }

/// tan(π·x) for x in 0..0.49: a filter's gain g for a cutoff of x cycles a frame. Relative error under 3e-6.
HWY_INLINE Vec tan_pi(Vec x) { return sin_quarter(0.5F * x) / sin_quarter(0.25F - 0.5F * x); }

/// Relative error under 4e-5.
HWY_INLINE Vec atan(Vec x) {
    const Vec size = abs(x);
    const Vec t = min(size, 1.0F) / max(size, 1.0F);
    const Vec angle = t * polynomial(t * t, 0.99997003F, -0.331700688F, 0.18521477F, -0.0919248852F, 0.0238624365F);
    return copy_sign(only(size > 1.0F, kPi / 2) - angle, x);
}

/// log2 of the frequency in hertz.
HWY_INLINE Vec octaves_of(Vec key) { return (key - 69.0F) * (1.0F / 12) + 8.78135971F; }
HWY_INLINE Vec hertz_of(Vec key) { return 440.0F * exp2((key - 69.0F) * (1.0F / 12)); }

struct StereoGain {
    Vec left;
    Vec right;
};

/// Constant power, with unity at the centre.
HWY_INLINE StereoGain pan_gains(Vec pan) {
    constexpr float kRootTwo = std::numbers::sqrt2_v<float>;
    const Mask centre = pan == 0.0F;
    return {select(centre, 1.0F, kRootTwo * sin_quarter(0.125F - 0.125F * pan)),
            select(centre, 1.0F, kRootTwo * sin_quarter(0.125F + 0.125F * pan))};
}

RUMORE_KERNEL_END
