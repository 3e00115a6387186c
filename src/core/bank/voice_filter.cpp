#include "core/bank/voice_filter.h"

RUMORE_KERNEL_BEGIN

VoiceFilter::VoiceFilter(const Scope& scope, int groups)
    : type_(scope("type")),
      slope_(scope("slope")),
      cutoff_(scope("cutoff")),
      resonance_(scope("resonance")),
      keytrack_(scope("keytrack")),
      drive_(scope("drive")),
      gain_(scope("gain")),
      damping_(scope("damping")),
      states_(groups) {}

void VoiceFilter::process(const Voices& voices, Mix& mix) {
    using Type = engine::FilterType;
    const Settings& settings = voices.settings;
    State& state = states_[voices];
    const Vec tracking = settings.on(keytrack_) ? exp2(voices.tracked(keytrack_) * (1.0F / 12)) : 1.0F;
    const FilterControls controls{.hertz = voices[cutoff_] * tracking,
                                  .resonance = voices[resonance_],
                                  .hardness = FilterDrive::hardness_of(voices[drive_]),
                                  .driven = settings.on(drive_),
                                  .steep = settings.integer(slope_) == 24};
    const auto type = settings.choice<Type>(type_);
    // Only the state-variable filter can work with folded frames.
    if (type >= Type::Ladder || controls.driven || any(voices.fresh)) {
        mix.lay_out(Fold());
        for (int channel = 0; channel < mix.channels; ++channel) silence_before_onset(voices, mix.blocks[channel]);
    }
    state.step_remover.process(voices, mix);
    Vec make_up = 1.0F;
    if (controls.driven) {
        state.drive.process(voices, controls.hardness, mix);
        make_up = FilterDrive::make_up(controls.hardness);
    }
    switch (type) {
    case Type::Off: break;
    case Type::Lowpass: state.state_variable.process(voices, controls, Response::Lowpass, mix); break;
    case Type::Bandpass: state.state_variable.process(voices, controls, Response::Bandpass, mix); break;
    case Type::Highpass: state.state_variable.process(voices, controls, Response::Highpass, mix); break;
    case Type::Notch: state.state_variable.process(voices, controls, Response::Notch, mix); break;
    case Type::Ladder:
        state.ladder.process(voices, controls, make_up, mix);
        make_up = 1.0F;
        break;
    case Type::Comb:
    case Type::Tube:
        if (lines_ != nullptr) state.comb.process(voices, controls, voices[damping_], type == Type::Tube, *lines_, mix);
        break;
    }
    if (controls.driven || settings.on(gain_)) amplify(voices, make_up, mix);
}

void VoiceFilter::amplify(const Voices& voices, Vec make_up, Mix& mix) {
    constexpr float kOctavesADecibel = 0.16609640F;
    State& state = states_[voices];
    state.gain.last = select(state.skipped_gain_ticks.fresh(voices), 1.0F, state.gain.last);
    const Line line = state.gain.to(make_up * exp2(voices[gain_] * kOctavesADecibel), voices.fresh);
    for (int channel = 0; channel < mix.channels; ++channel)
        each_vector(mix.layout, line, [&](int at, Vec gain) { mix.blocks[channel][at] *= gain; });
}

RUMORE_KERNEL_END
