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
      fm_amount_(scope("fm/amount")),
      fm_ratio_(scope("fm/ratio")),
      masks_(scope),
      jitter_(scope.inside("jitter")),
      strip_(scope, groups),
      states_(groups) {}

bool PulsarTrain::stereo(const Settings& settings) const {
    return settings.on(width_) || settings.on(pan_) || settings[channel_mask_] != 0 || jitter_.stereo(settings);
}

int PulsarTrain::advance(const Voices& voices, ShapeTables& tables) {
    State& state = states_[voices];
    const Strip::Pass pass = strip_.begin(voices);
    state.fader = pass.fader;
    if (any(pass.fresh | (pass.key != state.key))) retune(voices, pass, state);
    const Vec speed = state.speed;
    if (const LaneSet ended = lanes_of(pass.fresh) | (state.sounding & ~voices.active); ended != 0) {
        state.hann_sines.remove_voices(ended);
        state.table_pulsarets.remove_voices(ended);
        state.counters.restart(pass.fresh);
        state.dc.aim(mask_of(ended), {0.0F, 0.0F});
        state.next_onset = select(pass.fresh, pass.onset * speed, state.next_onset);
        state.rounding_error = except(pass.fresh, state.rounding_error);
    }
    state.sounding = voices.active;

    const int skipped = start_pulsarets(voices, state, tables);
    const Vec distance = only(mask_of(voices.active), speed * float{kTick} + state.rounding_error);
    const Vec next_onset = state.next_onset - distance;
    state.rounding_error = distance - (state.next_onset - next_onset);
    state.next_onset = next_onset;
    return skipped;
}

void PulsarTrain::add_to_rows(const Voices& voices, int channels, ShapeTables& tables, VoiceRows& rows) {
    if (Fader& fader = states_[voices].fader; fader.deviation != nullptr) [[unlikely]] {
        const Fader traced = std::exchange(fader, {{1.0F, 0.0F}, {1.0F, 0.0F}, false});
        VoiceRows unity{};
        add_ramped(voices, channels, tables, unity);
        fader = traced;
        return add_traced_rows(unity, channels, traced, rows);
    }
    add_ramped(voices, channels, tables, rows);
}

void PulsarTrain::add_ramped(const Voices& voices, int channels, ShapeTables& tables, VoiceRows& rows) {
    if (channels == 2) {
        add_pulsarets<2>(states_[voices], tables, rows);
    } else {
        add_pulsarets<1>(states_[voices], tables, rows);
    }
}

/// One over the length of a pulsaret, in a train of so many periods a frame.
HWY_INLINE Vec PulsarTrain::pulsaret_speed(const Voices& voices, Vec speed, Vec formant_ratio) const {
    const Vec hybrid = voices[hybrid_];
    const Vec wanted = ((1.0F - hybrid) * speed + hybrid * voices[formant_] * (1 / voices.tick.rate)) * formant_ratio;
    if (voices.settings.choice<pulsar::Overflow>(overflow_) == pulsar::Overflow::Cut) return wanted;
    return max(wanted, speed / (voices[overlap_limit_] + 1.0F));
}

/// As far as their length depends on the pitch, sounding pulsarets follow it. Otherwise they would miss their
/// neighbours, and buzz.
HWY_INLINE void PulsarTrain::retune(const Voices& voices, const Strip::Pass& pass, State& state) const {
    const Vec before = state.speed;
    state.key = pass.key;
    state.speed = speed_of(hertz_of(pass.key), voices.tick.rate);
    state.period = 1.0F / state.speed;
    const Vec from = pulsaret_speed(voices, before);
    const Vec to = pulsaret_speed(voices, state.speed);
    const Mask following = mask_of(voices.active) & ~pass.fresh & (from != to);
    if (!any(following)) return;
    const Vec ratios = select(following, to / from, 1.0F);
    state.hann_sines.speed_up(ratios);
    state.table_pulsarets.speed_up(ratios);
}

HWY_INLINE int PulsarTrain::start_pulsarets(const Voices& voices, State& state, ShapeTables& tables) const {
    const Settings& settings = voices.settings;
    const Vec speed = state.speed;
    const Mask active = mask_of(voices.active);
    if (!any(active & (state.next_onset < speed * (kTick + Pulsaret::kRingingFrames)))) return 0;

    Onsets onsets;
    onsets.speed = pulsaret_speed(voices, speed);
    onsets.cycles = voices[cycles_];
    ShapeSettings shape = shape_of(voices, state, onsets);
    const auto plain = [&] { return shape.hann_sine() ? ~shape.cut & (shape.fm_depth == 0.0F) : mask_of(0); };
    const auto fit = [&] { return plain() & HannSines::fit(onsets.speed, onsets.cycles); };
    const bool scattered = jitter_.moves_formant(settings);
    Mask smooth = scattered ? mask_of(0) : fit();
    const Vec horizon = speed * (float{kTick} + except(smooth, Pulsaret::kRingingFrames));
    Mask due = active & (state.next_onset < horizon);

    // A whole sine under a Hann window has no mean.
    const Mask lopsided = due & ~plain() & (onsets.speed * onsets.cycles < 1.0F);
    StereoGain mean{0.0F, 0.0F};
    if (any(lopsided))
        mean = train_mean(voices, state, only(lopsided, state.means.of(lopsided, onsets, shape, tables)),
                          1.0F / onsets.speed);
    state.dc.aim(due, mean);

    int skipped = 0;
    for (; any(due); due = active & (state.next_onset < horizon)) {
        const Bits number = state.counters.number;
        if (scattered) {
            onsets.speed = pulsaret_speed(voices, speed, jitter_.formant_ratio(voices, number));
            shape = shape_of(voices, state, onsets);
            smooth = fit();
        }
        const Mask even = state.counters.even();
        const Mask unmasked = masks_.pass(voices, due, state.counters);
        const Mask starting = (settings[channel_mask_] != 0 ? due : unmasked) & (onsets.speed * onsets.cycles < 1.0F);
        onsets.age = -(state.next_onset + only(even, voices[phase_] * (1.0F / 360))) * state.period;
        set_pan_gains(voices, even, unmasked, onsets);
        if (jitter_.moves_onsets(settings)) jitter_.apply(voices, number, state.period, onsets);
        if (shape.hann_sine()) skipped += state.hann_sines.start(starting & smooth, onsets);
        if (any(starting & ~smooth)) skipped += state.table_pulsarets.start(starting & ~smooth, onsets, shape);
        state.next_onset += only(due, 1.0F);
    }
    return skipped;
}

HWY_INLINE PulsarTrain::ShapeSettings PulsarTrain::shape_of(const Voices& voices, const State& state,
                                                            const Onsets& onsets) const {
    const Vec longest = (voices[overlap_limit_] + 1.0F) * state.period;
    const Vec ratio = voices[fm_ratio_];
    Vec depth = 0.0F;
    if (voices.settings.on(fm_amount_)) {
        // Carson's rule with a sideband to spare: the depth is held to what fits in the band.
        const Vec room = 0.45F / (onsets.speed * onsets.cycles) - 1.0F - 2.0F * ratio;
        depth = clamp(room / (2 * kPi * ratio), 0.0F, voices[fm_amount_]);
    }
    return {.wave = voices.settings.choice<pulsar::Wave>(wave_),
            .envelope = voices.settings.choice<pulsar::Envelope>(envelope_),
            .harmonics = voices[harmonics_],
            .cut = onsets.speed * longest < 0.99999F,
            .cut_at = longest,
            .fade = max(voices[fade_] * state.period, 3.0F),  // a sharper cut would alias
            .fm_depth = depth,
            .fm_ratio = ratio};
}

HWY_INLINE StereoGain PulsarTrain::train_mean(const Voices& voices, const State& state, Vec pulsaret_mean,
                                              Vec length) const {
    // Overlapping pulsarets take some periods to build up. Under 20 Hz they are heard one by one, and are left whole.
    const Vec overlap = length * state.speed;
    const Vec built_up =
        min((abs(to_float(state.counters.number)) + 1.0F) / min(overlap, voices[overlap_limit_] + 1.0F), 1.0F);
    const Vec pitched = clamp(state.speed * (voices.tick.rate / 20) - 1.0F, 0.0F, 1.0F);
    const Vec whole = pulsaret_mean * overlap * built_up * pitched * jitter_.mean_gain(voices);
    const Vec unmasked = whole * masks_.share(voices);
    if (voices.settings[channel_mask_] != 0)
        return voices.centred ? StereoGain{whole, whole} : StereoGain{unmasked, whole - unmasked};
    const Vec side = voices.centred ? unmasked : unmasked * (1.0F - voices[width_]);
    return {side, side};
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
void PulsarTrain::add_pulsarets(State& state, ShapeTables& tables, VoiceRows& rows) {
    const Fader& fader = state.fader;
    const PulsaretMixer<Sides, true> moving(fader, rows);
    state.table_pulsarets.render(moving, tables);
    if (any((fader.left.step != 0.0F) | (fader.right.step != 0.0F))) {
        state.hann_sines.render(moving);
    } else {
        state.hann_sines.render(PulsaretMixer<Sides, false>(fader, rows));
    }
}

RUMORE_KERNEL_END
