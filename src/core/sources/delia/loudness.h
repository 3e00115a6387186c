// How loud filtered noise comes out, which Delia must know to be playable at every key and resonance.
#pragma once

#include "core/dsp/maths.h"
#include "core/sources/delia/parameters.h"

RUMORE_KERNEL_BEGIN

/// The RMS at which plain filtered noise reaches the saturator.
inline constexpr float kDeliaLevel = 0.3F;

/// The gain before each of the two filter stages that makes it peak at unity.
HWY_INLINE Vec unity_gain(delia::Filter filter, Vec k) {
    return filter == delia::Filter::Bandpass ? k : k * sqrt(max(1.0F - 0.25F * k * k, 0.5F));
}

/// The power of the filter's output for noise of power 1, in two parts. Frequencies are in cycles per frame.
struct NoisePower {
    Vec peak;  ///< From the resonance.
    Vec flat;  ///< From the rest of the pass band.

    static HWY_INLINE NoisePower of_white(delia::Filter filter, Vec speed, Vec g, Vec k) {
        if (filter == delia::Filter::None) return {0.0F, 1.0F};
        const Vec warped = g / (kPi * (1.0F + g * g));
        if (filter == delia::Filter::Bandpass) return {warped * k * (kPi / 2), 0.0F};
        const Vec pass = square(square(unity_gain(filter, k)));
        const Vec band = filter == delia::Filter::Lowpass ? 1.2F * speed : 1.0F - 2.0F * speed;
        return {pass * warped * (kPi / 2) / (k * k * k), pass * band};
    }

    /// The same after a hold of `period` frames, which moves the noise's power down to below 1/period.
    [[nodiscard]] HWY_INLINE NoisePower held(delia::Filter filter, Vec speed, Vec period) const {
        const Vec at_pitch = period / (1.0F + 2.0F * square(kPi * speed * period));
        if (filter != delia::Filter::Lowpass) return {peak * at_pitch, flat};
        return {peak * at_pitch, flat * period / (1.0F + 1.2F * speed * (period - 1.0F))};
    }

    [[nodiscard]] HWY_INLINE Vec total() const { return peak + flat; }
};

RUMORE_KERNEL_END
