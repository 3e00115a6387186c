#include "core/sources/delia/oscillator.h"

RUMORE_KERNEL_BEGIN

DeliaOscillator::DeliaOscillator(const Scope& scope, int groups)
    : source_(scope("source")),
      tune_(scope("tune")),
      fine_(scope("fine")),
      tuned_(scope("tuned")),
      resample_(scope("resample")),
      resample_time_(scope("resample_time")),
      bits_(scope("bits")),
      filter_(scope("filter")),
      resonance_(scope("resonance")),
      shape_(scope("shape")),
      saturation_(scope("saturation")),
      states_(groups) {}

void DeliaOscillator::render(const Voices& voices, const Strip::Pass& pass, int oversample, Block& block,
                             SteadyState& steady_state) {
    const Settings& settings = voices.settings;
    State& state = states_[voices];
    const Mask fresh = state.skipped_ticks.fresh(voices);
    const DeliaControls now = controls(voices, pass.key);
    const bool moving = any(fresh) || now.differ_from(state.coeffs.controls);
    if (moving) state.coeffs = DeliaCoefficients::of(now, voices.tick.rate);
    if (any(fresh)) steady_state = start(voices, fresh, pass.onset, steady_state, state);

    state.generator.render(state.coeffs, moving, settings.on(bits_, 24), voices[bits_], block);
    if (moving) {
        state.filter.render<true>(state.coeffs, fresh, block);
    } else {
        state.filter.render<false>(state.coeffs, fresh, block);
    }
    if (settings.on(saturation_)) {
        state.shaper.render(settings.choice<delia::Shape>(shape_), voices[saturation_], oversample, voices.fold, block);
    } else {
        state.shaper.bypass(oversample, block);
    }
}

HWY_INLINE DeliaControls DeliaOscillator::controls(const Voices& voices, Vec key) const {
    return {.external = external(voices.settings),
            .resample = voices.settings.choice<delia::Resample>(resample_),
            .filter = voices.settings.choice<delia::Filter>(filter_),
            .key = key + voices[tune_] + 0.01F * voices[fine_],
            .tuned = voices[tuned_],
            .resample_time = voices[resample_time_],
            .resonance = voices[resonance_]};
}

SteadyState DeliaOscillator::start(const Voices& voices, Mask lanes, Vec onset, const SteadyState& input,
                                   State& state) const {
    const DeliaCoefficients& coeffs = state.coeffs;
    state.generator.start(lanes, coeffs, onset, voices.random(source_));

    SteadyState output;
    if (coeffs.controls.external) {
        // In series. A narrower filter takes only part of the band, and a sample-and-hold leaves its phase unknown.
        const bool no_hold = coeffs.controls.resample == delia::Resample::Off;
        output = state.filter.start(lanes, coeffs, input, no_hold ? sqrt(coeffs.k / (coeffs.k + input.k)) : 0.0F, 1.0F);
    } else {
        // The steady level in a random phase. The first stage holds twice the power of the second.
        const Vec amplitude = sqrt(4.0F * coeffs.peak_power);
        const Vec phase = unipolar(voices.random(resonance_));
        const SteadyState noise{amplitude * cos_turns(phase), amplitude * sin_turns(phase), coeffs.g, coeffs.k};
        output = state.filter.start(lanes, coeffs, noise, 1.0F, 1 / std::numbers::sqrt2_v<float>);
    }
    const Vec shaper_gain = state.shaper.start(lanes, voices.settings.choice<delia::Shape>(shape_), voices[saturation_],
                                               sqrt(square(output.real) + square(output.imaginary)));
    return output.times(only(lanes, shaper_gain));
}

RUMORE_KERNEL_END
