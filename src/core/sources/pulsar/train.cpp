#include "core/sources/pulsar/train.h"

#include <utility>

RUMORE_KERNEL_BEGIN

PulsarTrain::PulsarTrain(const Scope& scope, int groups)
    : formant_(scope("formant")),
      hybrid_(scope("hybrid")),
      wave_(scope("wave")),
      cycles_(scope("cycles")),
      harmonics_(scope("harmonics")),
      envelope_(scope("envelope")),
      width_(scope("width")),
      phase_(scope("phase")),
      overlap_limit_(scope("overlap_limit")),
      overflow_(scope("overflow")),
      fade_(scope("fade")),
      channel_mask_(scope("channel_mask")),
      pan_(scope("pan")),
      masks_(scope),
      tables_(&pulsar::WaveTables::get()),
      strip_(scope, groups),
      states_(groups) {}

bool PulsarTrain::stereo(const Settings& settings) const {
    return settings.on(width_) || settings.on(pan_) || settings[channel_mask_] != 0;
}

int PulsarTrain::advance(const Voices& voices) {
    State& state = states_[voices];
    const Strip::Pass pass = strip_.begin(voices);
    state.fader = pass.fader;
    if (any(pass.fresh | (pass.key != state.key))) {
        state.key = pass.key;
        state.speed = speed_of(hertz_of(pass.key), voices.tick.rate);
        state.period = 1.0F / state.speed;
    }
    const Vec speed = state.speed;
    if (const LaneSet ended = lanes_of(pass.fresh) | (state.sounding & ~voices.active); ended != 0) {
        state.hann_sines.remove_voices(ended);
        state.table_pulsarets.remove_voices(ended);
        state.counters.restart(pass.fresh);
        state.next_onset = select(pass.fresh, pass.onset * speed, state.next_onset);
        state.rounding_error = except(pass.fresh, state.rounding_error);
    }
    state.sounding = voices.active;

    const int skipped = start_pulsarets(voices, state);
    const Vec distance = only(mask_of(voices.active), speed * float{kTick} + state.rounding_error);
    const Vec next_onset = state.next_onset - distance;
    state.rounding_error = distance - (state.next_onset - next_onset);
    state.next_onset = next_onset;
    return skipped;
}

void PulsarTrain::add_to_rows(const Voices& voices, int channels, VoiceRows& rows) {
    if (Fader& fader = states_[voices].fader; fader.deviation != nullptr) [[unlikely]] {
        const Fader traced = std::exchange(fader, {{1.0F, 0.0F}, {1.0F, 0.0F}, false});
        VoiceRows unity{};
        add_ramped(voices, channels, unity);
        return add_traced_rows(unity, channels, traced, rows);
    }
    add_ramped(voices, channels, rows);
}

void PulsarTrain::add_ramped(const Voices& voices, int channels, VoiceRows& rows) {
    if (channels == 2) {
        add_pulsarets<2>(states_[voices], rows);
    } else {
        add_pulsarets<1>(states_[voices], rows);
    }
}

HWY_INLINE int PulsarTrain::start_pulsarets(const Voices& voices, State& state) const {
    const Settings& settings = voices.settings;
    const Vec speed = state.speed;
    const Mask active = mask_of(voices.active);
    if (!any(active & (state.next_onset < speed * (kTick + Pulsaret::kRingingFrames)))) return 0;

    const Vec period = state.period;
    const Vec wanted = mix(speed, voices[formant_] * (1 / voices.tick.rate), voices[hybrid_]);
    const Vec slowest = speed / (voices[overlap_limit_] + 1.0F);
    const bool cutting = settings.choice<pulsar::Overflow>(overflow_) == pulsar::Overflow::Cut;
    Onsets onsets;
    onsets.speed = cutting ? wanted : max(wanted, slowest);
    onsets.cycles = voices[cycles_];
    // The shortest fade is three frames, for a sharper cut would alias.
    const TablePulsarets::ShapeSettings shape{settings.choice<pulsar::Wave>(wave_),
                                              settings.choice<pulsar::Envelope>(envelope_),
                                              voices[harmonics_],
                                              onsets.speed < slowest * 0.99999F,
                                              (voices[overlap_limit_] + 1.0F) * period,
                                              max(voices[fade_] * period, 3.0F)};
    const Mask smooth = shape.hann_sine() ? HannSines::fit(onsets.speed, onsets.cycles) & ~shape.cut : mask_of(0);
    const Mask audible = onsets.speed * onsets.cycles < 1.0F;
    const Vec horizon = speed * (float{kTick} + except(smooth, Pulsaret::kRingingFrames));

    int skipped = 0;
    for (Mask due = active & (state.next_onset < horizon); any(due); due = active & (state.next_onset < horizon)) {
        const Mask even = state.counters.even();
        const Mask unmasked = masks_.pass(voices, due, state.counters);
        const Mask starting = (settings[channel_mask_] != 0 ? due : unmasked) & audible;
        onsets.age = -(state.next_onset + only(even, voices[phase_] * (1.0F / 360))) * period;
        set_pan_gains(voices, even, unmasked, onsets);
        if (shape.hann_sine()) skipped += state.hann_sines.start(starting & smooth, onsets);
        if (any(starting & ~smooth))
            skipped += state.table_pulsarets.start(starting & ~smooth, onsets, shape, *tables_);
        state.next_onset += only(due, 1.0F);
    }
    return skipped;
}

HWY_INLINE void PulsarTrain::set_pan_gains(const Voices& voices, Mask even, Mask unmasked, Onsets& onsets) const {
    if (voices.centred) {
        onsets.left = onsets.right = 1.0F;
    } else if (voices.settings[channel_mask_] != 0) {
        onsets.left = only(unmasked, 1.0F);
        onsets.right = except(unmasked, 1.0F);
    } else {
        const Vec far_side = 1.0F - 2.0F * voices[width_];
        onsets.left = select(even, far_side, 1.0F);
        onsets.right = select(even, 1.0F, far_side);
    }
}

template <int Sides>
void PulsarTrain::add_pulsarets(State& state, VoiceRows& rows) {
    const Fader& fader = state.fader;
    const PulsaretMixer<Sides, true> moving(fader, rows);
    state.table_pulsarets.render(moving);
    if (any((fader.left.step != 0.0F) | (fader.right.step != 0.0F))) {
        state.hann_sines.render(moving);
    } else {
        state.hann_sines.render(PulsaretMixer<Sides, false>(fader, rows));
    }
}

RUMORE_KERNEL_END
