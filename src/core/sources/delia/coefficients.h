// Turns an oscillator's parameters into the coefficients of its stages.
#pragma once

#include "core/dsp/fold.h"
#include "core/dsp/maths.h"
#include "core/sources/delia/parameters.h"

RUMORE_KERNEL_BEGIN

/// All that the coefficients depend on, so that they need computing only when this changes.
struct DeliaControls {
    bool external;
    delia::Resample resample;
    delia::Filter filter;
    Vec key;
    Vec tuned;
    Vec resample_time;
    Vec resonance;

    [[nodiscard]] HWY_INLINE bool differ_from(const DeliaControls& other) const {
        return external != other.external || resample != other.resample || filter != other.filter ||
               any((key != other.key) | (tuned != other.tuned) | (resample_time != other.resample_time) |
                   (resonance != other.resonance));
    }
};

struct DeliaCoefficients {
    DeliaControls controls;
    int stride;         ///< Frames for each value of the source, a power of two.
    float noise_scale;  ///< Near 1.
    Vec pole;           ///< The one-pole low-pass's input coefficient.
    Vec period;         ///< Of the hold, in frames.
    Vec g;              ///< The filter's integrator gain.
    Vec k;              ///< 1/Q.
    Vec stage_gain;     ///< Makes a stage of the filter peak at unity.
    Vec makeup_gain;
    Vec peak_power;  ///< Of the filter's resonance at its output, once it has built up.

    static DeliaCoefficients of(const DeliaControls& controls, float rate);

    /// Those that a tick needs, for two oscillators with the same switches. See Fold::join.
    [[nodiscard]] HWY_INLINE DeliaCoefficients joined(Fold fold, const DeliaCoefficients& second) const {
        DeliaCoefficients both;
        both.controls.external = controls.external;
        both.controls.resample = controls.resample;
        both.controls.filter = controls.filter;
        both.stride = stride;
        both.noise_scale = noise_scale;
        both.pole = fold.join(pole, second.pole);
        both.period = fold.join(period, second.period);
        both.g = fold.join(g, second.g);
        both.k = fold.join(k, second.k);
        both.stage_gain = fold.join(stage_gain, second.stage_gain);
        both.makeup_gain = fold.join(makeup_gain, second.makeup_gain);
        return both;
    }
};

RUMORE_KERNEL_END
