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
                             Ringing& ringing) {
    const Settings& settings = voices.settings;
    State& state = states_[voices];
    const Mask fresh = state.attendance.fresh(voices);
    const DeliaControls now = controls(voices, pass.key);
    const bool moving = any(fresh) || now.differ_from(state.plan.controls);
    if (moving) state.plan = DeliaPlan::of(now, voices.tick.rate);
    if (any(fresh)) ringing = start(voices, fresh, pass.onset, ringing, state);

    state.front.render(state.plan, settings.on(bits_, 24), voices[bits_], block);
    if (moving) {
        state.filter.render<true>(state.plan, fresh, block);
    } else {
        state.filter.render<false>(state.plan, fresh, block);
    }
    if (settings.on(saturation_)) {
        state.shaper.render(settings.choice<delia::Shape>(shape_), voices[saturation_], oversample, block);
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

Ringing DeliaOscillator::start(const Voices& voices, Mask lanes, Vec onset, const Ringing& input, State& state) const {
    const DeliaPlan& plan = state.plan;
    state.front.start(lanes, plan, onset, voices.random(source_));

    Ringing output;
    if (plan.controls.external) {
        // In series. A narrower filter takes only part of the band, and a hold leaves its phase unknown.
        const bool unbroken = plan.controls.resample == delia::Resample::Off;
        output = state.filter.start(lanes, plan, input, unbroken ? sqrt(plan.k / (plan.k + input.k)) : 0.0F, 1.0F);
    } else {
        // The steady level in a random phase. The first stage holds twice the power of the second.
        const Vec size = sqrt(4.0F * plan.peak_power);
        const Vec phase = unipolar(voices.random(resonance_));
        const Ringing noise{size * cos_turns(phase), size * sin_turns(phase), plan.g, plan.k};
        output = state.filter.start(lanes, plan, noise, 1.0F, 1 / std::numbers::sqrt2_v<float>);
    }
    const Vec growth = state.shaper.start(lanes, voices.settings.choice<delia::Shape>(shape_), voices[saturation_],
                                          sqrt(square(output.real) + square(output.imaginary)));
    return output.times(only(lanes, growth));
}

RUMORE_KERNEL_END
