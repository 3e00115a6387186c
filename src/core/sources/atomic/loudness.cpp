#include "core/sources/atomic/loudness.h"

#include "core/sources/atomic/harmonicity.h"

RUMORE_KERNEL_BEGIN

inline constexpr float kRootPi = 1 / std::numbers::inv_sqrtpi_v<float>;

/// Absolute error under 4e-4.
HWY_INLINE Vec approx_erf(Vec x) {
    x = clamp(x, -4.0F, 4.0F);
    return 1.0F - 2.0F / (1.0F + exp(x * polynomial(x * x, 2.2568F, 0.2056F)));
}

/// The mean cosine of an angle that is uniform within ±`turns`.
HWY_INLINE Vec mean_cosine(Vec turns) {
    return select(turns > 1e-3F, sin_turns(turns) / (2 * kPi * max(turns, 1e-3F)), 1.0F);
}

/// The means, over events of amplitude 1, of their area and of their energy in the audible band.
struct EventMoments {
    Vec area;
    Vec energy;
};

inline EventMoments moments_at(const AtomicControls& controls, const HarmonicBand& band, Vec sigma) {
    // Only atoms with less than one cycle per sigma have a DC component, so the integration covers just those.
    constexpr int kPoints = 8;
    const Vec step = band.cdf_at(0.9F / sigma) * (1.0F / kPoints);
    Vec dc_gain = 0.0F;
    Vec dc_gain_squared = 0.0F;
    for (int point = 0; point < kPoints; ++point) {
        const Vec gain_at_dc = exp(-square(kPi * sigma * band.at(step * (static_cast<float>(point) + 0.5F))));
        dc_gain += gain_at_dc * step;
        dc_gain_squared += gain_at_dc * gain_at_dc * step;
    }
    const Vec audible = approx_erf(sigma * (kPi * kReferenceRate / (std::numbers::sqrt2_v<float> * controls.rate)));
    const Vec energy = sigma * (kRootPi / (2 * std::numbers::sqrt2_v<float>)) * audible;
    return {sigma * kRootPi * dc_gain, energy * (1.0F + mean_cosine(2.0F * controls.phase_spread) * dc_gain_squared)};
}

inline EventMoments atom_moments(const AtomicControls& controls, Vec sigma) {
    const HarmonicBand band = HarmonicBand::between(controls.low, controls.high, controls.pitch,
                                                    controls.freq_harmonicity, controls.harmonic_in_frequency);
    if (!controls.sigma_varies) return moments_at(controls, band, sigma);
    // Gauss–Legendre quadrature over the octaves of sigma.
    constexpr std::array kNodes{-0.90617985F, -0.53846931F, 0.0F, 0.53846931F, 0.90617985F};
    constexpr std::array kWeights{0.11846344F, 0.23931434F, 0.28444444F, 0.23931434F, 0.11846344F};
    EventMoments sum{0.0F, 0.0F};
    for (std::size_t node = 0; node < kNodes.size(); ++node) {
        const EventMoments one = moments_at(controls, band, sigma * exp2(controls.sigma_octaves * kNodes[node]));
        sum.area += kWeights[node] * one.area;
        sum.energy += kWeights[node] * one.energy;
    }
    return sum;
}

/// Sums the squares of `spectrum` over the audible harmonics between two frequencies, each weighted by the share of it
/// that onsets with time harmonicity w excite. That share is near 1 / (1 + (πk / (w + 1.5))²) for harmonic k.
template <class Spectrum>
HWY_INLINE Vec harmonic_energy(const AtomicControls& controls, Vec from, Vec to, const Spectrum& spectrum) {
    constexpr int kPoints = 12;
    const Vec w = controls.time_harmonicity;
    const Vec lowest = max(floor(from / controls.pitch) + 1.0F, 1.0F);
    const Vec highest = floor(min(to, 0.47F * kReferenceRate / controls.rate) / controls.pitch);
    const Vec harmonics = min(highest - lowest + 1.0F, 2.0F * lowest + w + 4.0F);
    const Vec stride = max(harmonics * (1.0F / kPoints), 1.0F);
    const Vec falloff = kPi / (w + 1.5F);
    Vec sum = 0.0F;
    for (int point = 0; point < kPoints; ++point) {
        const Vec offset = floor(stride * (static_cast<float>(point) + 0.5F));
        const Vec harmonic = lowest + offset;
        sum +=
            only(offset < harmonics, square(spectrum(harmonic * controls.pitch) / (1.0F + square(harmonic * falloff))));
    }
    return 2.0F * min(w, 1.0F) * stride * sum;
}

/// The same for the mean atom, whose spectrum is the band with edges blurred by the Gaussian.
inline Vec atom_harmonic_energy(const AtomicControls& controls, Vec sigma) {
    const Vec blur = kPi * sigma;
    const Vec middle = 0.5F * (controls.low + controls.high);
    const Vec half = max(0.5F * (controls.high - controls.low), 0.2F / blur);
    // Frequency harmonicity concentrates the atoms at the harmonics, as far as their length can resolve it.
    const Vec harmonic_gain =
        1.0F / sqrt(1.0F / square(controls.freq_harmonicity + 1.0F) + 1.0F / square(kRootPi * sigma * controls.pitch));
    const Vec height = max(harmonic_gain, 1.0F) / (8.0F * half);
    const auto lobe = [&](Vec offset) {
        return min(height * (approx_erf(blur * (offset + half)) - approx_erf(blur * (offset - half))),
                   0.5F * kRootPi * sigma);
    };
    const Vec skirt = half + 2.5F / blur;
    return harmonic_energy(controls, middle - skirt, middle + skirt,
                           [&](Vec speed) { return lobe(speed - middle) + lobe(speed + middle); });
}

AtomLoudness predict_loudness(const AtomicControls& controls, Vec density, Vec sigma) {
    const bool pulses = controls.mode == atomic::Mode::Geiger;
    const Vec pulse_area = controls.rate / kReferenceRate;
    const EventMoments event = pulses ? EventMoments{pulse_area, pulse_area} : atom_moments(controls, sigma);
    const Vec in_phase = pulses ? 1.0F : mean_cosine(controls.phase_spread);

    // The power is for amplitudes whose mean square is 1, so that smaller ones are quieter at every density.
    Vec power = density * event.energy;
    if (controls.harmonic_in_time) {
        const Vec steady =
            square(controls.amp_mean) / max(square(controls.amp_mean) + square(controls.amp_spread), 1e-12F);
        const Vec energy = pulses ? harmonic_energy(controls, 0.0F, 0.5F, [&](Vec /*speed*/) { return pulse_area; })
                                  : atom_harmonic_energy(controls, sigma);
        power += square(density * in_phase) * steady * energy;
    }
    const Vec gain = kAtomicLevel / sqrt(max(power, kAtomicLevel * kAtomicLevel));
    return {gain, gain * density * controls.amp_mean * event.area * in_phase * mean_cosine(0.125F * controls.width)};
}

RUMORE_KERNEL_END
