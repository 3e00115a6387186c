#include "core/sources/pulsar/train.h"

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
    if (const LaneSet gone = lanes_of(pass.fresh) | (state.sounding & ~voices.active); gone != 0) {
        state.hann_sines.forget(gone);
        state.table_pulsarets.forget(gone);
        state.counters.restart(pass.fresh);
        state.due = select(pass.fresh, pass.onset * speed, state.due);
        state.lost = except(pass.fresh, state.lost);
    }
    state.sounding = voices.active;

    const int skipped = start_pulsarets(voices, state);
    const Vec distance = only(mask_of(voices.active), speed * float{kTick} + state.lost);
    const Vec due = state.due - distance;
    state.lost = distance - (state.due - due);
    state.due = due;
    return skipped;
}

void PulsarTrain::add_to_rows(const Voices& voices, int channels, VoiceRows& rows) {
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
    if (!any(active & (state.due < speed * (kTick + Pulsaret::kRing)))) return 0;

    const Vec period = state.period;
    const Vec wanted = mix(speed, voices[formant_] * (1 / voices.tick.rate), voices[hybrid_]);
    const Vec slowest = speed / (voices[overlap_limit_] + 1.0F);
    const bool cutting = settings.choice<pulsar::Overflow>(overflow_) == pulsar::Overflow::Cut;
    Onsets onsets;
    onsets.speed = cutting ? wanted : max(wanted, slowest);
    onsets.cycles = voices[cycles_];
    // The shortest fade is three frames, for a sharper cut would alias.
    const TablePulsarets::Form form{settings.choice<pulsar::Wave>(wave_),
                                    settings.choice<pulsar::Envelope>(envelope_),
                                    voices[harmonics_],
                                    onsets.speed < slowest * 0.99999F,
                                    (voices[overlap_limit_] + 1.0F) * period,
                                    max(voices[fade_] * period, 3.0F)};
    const Mask smooth = form.hann_sine() ? HannSines::fit(onsets.speed, onsets.cycles) & ~form.cut : mask_of(0);
    const Mask audible = onsets.speed * onsets.cycles < 1.0F;
    const Vec horizon = speed * (float{kTick} + except(smooth, Pulsaret::kRing));

    int skipped = 0;
    for (Mask due = active & (state.due < horizon); any(due); due = active & (state.due < horizon)) {
        const Mask even = state.counters.even();
        const Mask open = masks_.pass(voices, due, state.counters);
        const Mask starting = (settings[channel_mask_] != 0 ? due : open) & audible;
        onsets.age = -(state.due + only(even, voices[phase_] * (1.0F / 360))) * period;
        place(voices, even, open, onsets);
        if (form.hann_sine()) skipped += state.hann_sines.start(starting & smooth, onsets);
        if (any(starting & ~smooth)) skipped += state.table_pulsarets.start(starting & ~smooth, onsets, form, *tables_);
        state.due += only(due, 1.0F);
    }
    return skipped;
}

HWY_INLINE void PulsarTrain::place(const Voices& voices, Mask even, Mask open, Onsets& onsets) const {
    if (voices.centred) {
        onsets.left = onsets.right = 1.0F;
    } else if (voices.settings[channel_mask_] != 0) {
        onsets.left = only(open, 1.0F);
        onsets.right = except(open, 1.0F);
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
