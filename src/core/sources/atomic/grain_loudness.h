#pragma once

#include "core/sources/atomic/controls.h"

RUMORE_KERNEL_BEGIN

/// What decides how overlapping grains add up, beside the atomic controls.
struct GrainOverlap {
    Vec density;  ///< Grains a frame.
    Vec sigma;    ///< Frames.
    Vec stray;    ///< The most that scatter moves a grain, in seconds of the sound.
    Vec ratio;    ///< The transposition.
    Vec motion;   ///< How fast the place moves through the sound, 1 being real time.
};

struct GrainLoudness {
    Vec gain;  ///< At most 1.
    Vec load;  ///< The power of the grains with that gain, each taken alone, as a share of their sound's.
};

/// Keeps a sum of grains about as loud as their sound. By Campbell's theorem grains add in power, plus a term for those
/// that read the same samples at the same time.
inline GrainLoudness predict_grain_loudness(const AtomicControls& controls, const GrainOverlap& overlap) {
    // Copies of a typical sound that are closer than this, in seconds, add in phase.
    constexpr float kCoherentSeconds = 0.0005F;
    const float root_pi = std::sqrt(kPi);
    const Vec spread = square(controls.sigma_octaves);
    const Vec windows = overlap.density * overlap.sigma * polynomial(spread, 1.0F, 0.08F, 0.002F) * root_pi;
    const Vec powers = windows * (1 / std::numbers::sqrt2_v<float>);

    const Vec drift = (overlap.ratio - overlap.motion) * overlap.sigma / controls.rate;
    const Vec variance = square(overlap.stray) * (1.0F / 3) + 0.5F * square(drift);
    const Vec in_phase = exp(variance * (-1 / (kCoherentSeconds * kCoherentSeconds)));
    // What adds up at a place that stands still is DC, which is removed.
    const Vec together = in_phase * min(4.0F * square(overlap.motion), 1.0F);

    const Vec mean_power = square(controls.amp_mean);
    const Vec mean_share = mean_power / max(mean_power + square(controls.amp_spread), 1e-12F);
    const Vec power = max(powers + mean_share * together * square(windows), 1.0F);
    return {1.0F / sqrt(power), powers / power};
}

RUMORE_KERNEL_END
