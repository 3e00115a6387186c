#include "core/sources/delia/coefficients.h"

#include "core/dsp/noise.h"
#include "core/sources/delia/loudness.h"

RUMORE_KERNEL_BEGIN

namespace {

/// The noise runs near the reference rate whatever the engine's. Faster noise of the same density would be larger,
/// and the hold, the quantiser and the saturator would all sound different.
int noise_stride(float rate) {
    int stride = 1;
    while (stride < kTick && rate > 1.5F * kReferenceRate * static_cast<float>(stride)) stride *= 2;
    return stride;
}

/// Finds the make-up gain that normalises the filtered noise. `speed` is the pitch in cycles per frame, and `slope` is
/// the one-pole's power gain there.
HWY_INLINE void normalise_noise(DeliaCoefficients& coeffs, Vec speed, Vec slope, float rate) {
    const delia::Filter filter = coeffs.controls.filter;
    const float density = 1 / static_cast<float>(coeffs.stride);
    const NoisePower white = NoisePower::of_white(filter, speed, coeffs.g, coeffs.k);
    Vec power = white.peak + white.flat * (filter == delia::Filter::Lowpass ? 1 : density);
    Vec peak = white.peak * slope;
    if (coeffs.controls.resample != delia::Resample::Off) {
        // A hold can make the band far louder. The make-up gain then falls, but it never rises for a quieter one.
        const NoisePower held = white.held(filter, speed, coeffs.period);
        const Vec kept = density * coeffs.pole / (2.0F - coeffs.pole);
        power = max(power, kept * held.total());
        // A slow hold is not steady noise but separate steps, and a hold at the pitch has a null there.
        const bool at_pitch = coeffs.controls.resample == delia::Resample::Note;
        peak = at_pitch ? 0.0F : only(coeffs.period < 0.02F * rate, kept * held.peak);
    }
    const Vec inverse = kDeliaLevel * kDeliaLevel / power;
    coeffs.makeup_gain = sqrt(inverse * (3 * kReferenceRate / rate));
    coeffs.peak_power = inverse * peak;
}

}  // namespace

DeliaCoefficients DeliaCoefficients::of(const DeliaControls& controls, float rate) {
    DeliaCoefficients coeffs;
    coeffs.controls = controls;
    coeffs.stride = controls.external ? 1 : noise_stride(rate);
    const float source_rate = rate / static_cast<float>(coeffs.stride);
    coeffs.noise_scale = HWY_NAMESPACE::noise_scale(source_rate);

    const Vec hertz = hertz_of(controls.key);
    const Vec speed = clamp(hertz * (1 / rate), 1e-7F, 0.49F);
    const Vec cutoff = 20000.0F * (1.0F - controls.tuned) + hertz * controls.tuned;
    const Vec corner = cutoff * (2 * kPi / source_rate);
    coeffs.pole = select(corner < 0.01F, corner * (1.0F - 0.5F * corner), 1.0F - exp(-corner));
    coeffs.period =
        controls.resample == delia::Resample::Note ? 1.0F / speed : max(controls.resample_time * rate, 1.0F);
    coeffs.g = tan_pi(speed);
    coeffs.k = exp2(-9.0F * controls.resonance) * (1 / 0.707F);
    coeffs.stage_gain = controls.filter == delia::Filter::None ? 1.0F : unity_gain(controls.filter, coeffs.k);
    coeffs.makeup_gain = 1.0F;
    coeffs.peak_power = 0.0F;
    if (!controls.external) normalise_noise(coeffs, speed, square(cutoff) / (square(cutoff) + square(hertz)), rate);
    return coeffs;
}

RUMORE_KERNEL_END
