#include "core/sources/delia/plan.h"

#include "core/dsp/noise.h"
#include "core/sources/delia/loudness.h"

RUMORE_KERNEL_BEGIN

namespace {

/// The noise runs near the reference rate whatever the engine's. Faster noise of the same density would be larger,
/// and the hold, the quantiser and the saturator would all make something else of it.
int noise_stride(float rate) {
    int stride = 1;
    while (stride < kTick && rate > 1.5F * kReferenceRate * static_cast<float>(stride)) stride *= 2;
    return stride;
}

/// Finds the gain that makes noise playable. `speed` is the pitch in cycles a frame, and `slope` is the one-pole's
/// power gain there.
HWY_INLINE void level_noise(DeliaPlan& plan, Vec speed, Vec slope, float rate) {
    const delia::Filter filter = plan.controls.filter;
    const float density = 1 / static_cast<float>(plan.stride);
    const NoisePower white = NoisePower::of_white(filter, speed, plan.g, plan.k);
    Vec power = white.peak + white.flat * (filter == delia::Filter::Lowpass ? 1 : density);
    Vec peak = white.peak * slope;
    if (plan.controls.resample != delia::Resample::Off) {
        // A hold can make the band far louder. The make-up gain then gives way, but it never rises for a quieter one.
        const NoisePower held = white.held(filter, speed, plan.period);
        const Vec kept = density * plan.pole / (2.0F - plan.pole);
        power = max(power, kept * held.total());
        // A slow hold is not steady noise but separate steps, and a hold at the pitch has nothing there.
        const bool at_pitch = plan.controls.resample == delia::Resample::Note;
        peak = at_pitch ? 0.0F : only(plan.period < 0.02F * rate, kept * held.peak);
    }
    const Vec inverse = kDeliaLevel * kDeliaLevel / power;
    plan.make_up = sqrt(inverse * (3 * kReferenceRate / rate));
    plan.peak_power = inverse * peak;
}

}  // namespace

DeliaPlan DeliaPlan::of(const DeliaControls& controls, float rate) {
    DeliaPlan plan;
    plan.controls = controls;
    plan.stride = controls.external ? 1 : noise_stride(rate);
    const float source_rate = rate / static_cast<float>(plan.stride);
    plan.noise_scale = HWY_NAMESPACE::noise_scale(source_rate);

    const Vec hertz = hertz_of(controls.key);
    const Vec speed = clamp(hertz * (1 / rate), 1e-7F, 0.49F);
    const Vec cutoff = 20000.0F * (1.0F - controls.tuned) + hertz * controls.tuned;
    const Vec corner = cutoff * (2 * kPi / source_rate);
    plan.pole = select(corner < 0.01F, corner * (1.0F - 0.5F * corner), 1.0F - exp(-corner));
    plan.period = controls.resample == delia::Resample::Note ? 1.0F / speed : max(controls.resample_time * rate, 1.0F);
    plan.g = tan_pi(speed);
    plan.k = exp2(-9.0F * controls.resonance) * (1 / 0.707F);
    plan.stage_gain = controls.filter == delia::Filter::None ? 1.0F : unity_gain(controls.filter, plan.k);
    plan.make_up = 1.0F;
    plan.peak_power = 0.0F;
    if (!controls.external) level_noise(plan, speed, square(cutoff) / (square(cutoff) + square(hertz)), rate);
    return plan;
}

RUMORE_KERNEL_END
