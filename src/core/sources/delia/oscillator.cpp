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
    State& state = states_[voices];
    const Changes changes = prepare(voices, pass, steady_state);
    state.generator.render(state.coeffs, changes.moving, quantises(voices.settings), voices[bits_], block);
    if (filters_lone(voices, state.coeffs, changes.moving)) {
        state.filter.render_lone(voices.tick, state.coeffs, state.lone_filter, floats_of(block), block);
    } else {
        state.filter.render(state.coeffs, changes.moving, changes.fresh, block);
        if (!voices.fold.flat()) fold_frames(voices.fold, block, block);
    }
    saturate(voices, oversample, block);
}

bool DeliaOscillator::pairs_with(const DeliaOscillator& second, const Voices& voices) const {
    const Settings& settings = voices.settings;
    return !voices.fold.flat() && !external(settings) && !second.external(settings) &&
           settings[resample_] == settings[second.resample_] && settings[filter_] == settings[second.filter_] &&
           quantises(settings) == second.quantises(settings);
}

void DeliaOscillator::render_pair(DeliaOscillator& second, const Voices& voices, const Strip::Pass& pass,
                                  int oversample, StereoBlock& blocks) {
    const Fold fold = voices.fold;
    SteadyState unused{};
    const Changes one = prepare(voices, pass, unused);
    const Changes other = second.prepare(voices, pass, unused);
    const bool moving = one.moving || other.moving;

    State& state = states_[voices];
    State& second_state = second.states_[voices];
    const DeliaCoefficients coeffs = state.coeffs.joined(fold, second_state.coeffs);
    Block& both = blocks[0];
    state.generator = fold.join(state.generator, second_state.generator);
    state.generator.render(coeffs, moving, quantises(voices.settings), fold.join(voices[bits_], voices[second.bits_]),
                           both);
    second_state.generator = fold.second_of(state.generator);
    if (filters_lone(voices, coeffs, moving)) {
        second_state.filter.render_lone(voices.tick, coeffs, second_state.lone_filter, floats_of(both) + 1, blocks[1]);
        state.filter.render_lone(voices.tick, coeffs, state.lone_filter, floats_of(both), both);
    } else {
        state.filter = fold.join(state.filter, second_state.filter);
        state.filter.render(coeffs, moving, fold.join(only(one.fresh, 1.0F), only(other.fresh, 1.0F)) > 0.0F, both);
        second_state.filter = fold.second_of(state.filter);
        fold_frames(fold, both, blocks[1], fold.width());
        fold_frames(fold, both, both);
    }

    saturate(voices, oversample, blocks[0]);
    second.saturate(voices, oversample, blocks[1]);
}

DeliaOscillator::Changes DeliaOscillator::prepare(const Voices& voices, const Strip::Pass& pass,
                                                  SteadyState& steady_state) {
    State& state = states_[voices];
    const Mask fresh = state.skipped_ticks.fresh(voices);
    if (knobs_.still(voices) && !any(fresh | (pass.key != state.key))) return {fresh, false};
    state.key = pass.key;
    const DeliaControls now = controls(voices, pass.key);
    const bool moving = any(fresh) || now.differ_from(state.coeffs.controls);
    if (moving) state.coeffs = DeliaCoefficients::of(now, voices.tick.rate);
    if (any(fresh)) steady_state = start(voices, fresh, pass.onset, steady_state, state);
    return {fresh, moving};
}

void DeliaOscillator::saturate(const Voices& voices, int oversample, Block& block) {
    DeliaShaper& shaper = states_[voices].shaper;
    if (!voices.settings.on(saturation_)) return shaper.bypass(oversample, voices.fold, block);
    shaper.render(voices.settings.choice<delia::Shape>(shape_), voices[saturation_], oversample, voices.fold, block);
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
