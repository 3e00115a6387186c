#include "core/sources/pulsar/train.h"

RUMORE_KERNEL_BEGIN

PulsarTrain::PulsarTrain(const Scope& scope, int groups)
    : formant_(scope("formant")),
      hybrid_(scope("hybrid")),
      wave_(scope("wave")),
      cycles_(scope("cycles")),
      harmonics_(scope("harmonics")),
      envelope_(scope("envelope")),
      position_(scope("position")),
      width_(scope("width")),
      phase_(scope("phase")),
      overlap_limit_(scope("overlap_limit")),
      overflow_(scope("overflow")),
      fade_(scope("fade")),
      channel_mask_(scope("channel_mask")),
      level_(scope("level")),
      pan_(scope("pan")),
      fm_amount_(scope("fm/amount")),
      fm_ratio_(scope("fm/ratio")),
      masks_(scope),
      jitter_(scope.inside("jitter")),
      wave_sound_(SoundKnob::of(scope.id("sound"))),
      envelope_sound_(SoundKnob::of(scope.id("envelope_sound"))),
      strip_(scope, groups) {}

void PulsarTrain::read(const Settings& settings) {
    const bool by_channel = settings[channel_mask_] != 0;
    const std::array shape{formant_,       hybrid_, cycles_,    harmonics_, position_,
                           overlap_limit_, fade_,   fm_amount_, fm_ratio_};
    const auto drifts = [&](Knob knob) { return settings.drifts(knob); };
    features_ = {.on = strip_.on(settings),
                 .strip_drifts = strip_.drifts(settings),
                 .fader_moves = settings.moves(level_) || settings.moves(pan_),
                 .shape_drifts = std::ranges::any_of(shape, drifts),
                 .stereo = settings.on(width_) || settings.on(pan_) || by_channel || jitter_.stereo(settings),
                 .alternates = settings.on(width_) || settings.on(phase_) || by_channel,
                 .masks = masks_.on(settings),
                 .jitters_formant = jitter_.moves_formant(settings),
                 .jitters_onsets = jitter_.moves_onsets(settings)};
    features_.regular = !by_channel && !features_.masks && !features_.jitters_formant && !features_.jitters_onsets &&
                        !features_.shape_drifts &&
                        std::ranges::none_of(std::array{level_, pan_, width_, phase_}, drifts);
}

HWY_NOINLINE void PulsarTrain::run_strip(const Context& context, int number, State& state) {
    const Voices& voices = context.voices;
    if (state.resting) strip_.resume(voices);
    const Strip::Pass pass = strip_.begin(voices);
    context.lists.faders.set(number, pass.fader);
    // A ramp takes one more tick to come to a stop.
    state.resting = context.calm && !features_.strip_drifts;
    state.planned &= state.resting;

    const Mask active = mask_of(voices.active);
    const LaneSet ended = lanes_of(pass.fresh) | (state.sounding & ~voices.active);
    if (ended != 0 || any(active & (pass.key != state.key))) retune(context, number, pass, state);
    state.sounding = voices.active;
    if (ended == 0) return;
    context.lists.remove(tracks_of(number, ended));
    state.counters.restart(pass.fresh);
    state.dc.aim(mask_of(ended), {0.0F, 0.0F});
    state.next_onset = select(active, select(pass.fresh, pass.onset * state.speed, state.next_onset), 1.0F);
    state.rounding_error = except(mask_of(ended), state.rounding_error);
}

/// A sound is good for one tick only, so pulsarets do not outlive it. The amplifier hides the step.
HWY_NOINLINE void PulsarTrain::find_sounds(const Context& context, int number, State& state) const {
    pulsar::TrainSounds& sounds = context.sounds[number];
    sounds = {};
    const auto find = [&](SoundKnob knob) -> const pulsar::SoundLevels* {
        const PreparedSound* const sound = context.voices.sound(knob);
        sounds.identity = sounds.identity << 32 | (sound != nullptr ? sound->serial : 0);
        return sound != nullptr ? &sound->tables_as<pulsar::SoundLevels>() : nullptr;
    };
    sounds.wave = find(wave_sound_);
    sounds.envelope = find(envelope_sound_);
    if (sounds.identity == state.sounds_identity) return;
    state.sounds_identity = sounds.identity;
    context.lists.tables.forget_sounds(number);
    state.means.forget();
    state.planned = false;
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
HWY_INLINE void PulsarTrain::retune(const Context& context, int number, const Strip::Pass& pass, State& state) const {
    const Voices& voices = context.voices;
    const Vec speed = speed_of(hertz_of(pass.key), voices.tick.rate);
    const Vec from = pulsaret_speed(voices, state.speed);
    const Vec to = pulsaret_speed(voices, speed);
    state.key = pass.key;
    state.speed = only(mask_of(voices.active), speed);
    state.period = 1.0F / speed;
    const Mask following = mask_of(voices.active) & ~pass.fresh & (from != to);
    if (any(following)) context.lists.speed_up(number, select(following, to / from, 1.0F), context.sounds);
}

HWY_INLINE void PulsarTrain::plan(const Context& context, int number, Vec formant_ratio, State& state) const {
    const Voices& voices = context.voices;
    State::Plan& plan = state.plan;
    const Vec speed = pulsaret_speed(voices, max(state.speed, 1e-8F), formant_ratio);
    const Vec cycles = voices[cycles_];
    plan.onsets.speed = speed;
    plan.onsets.cycles = cycles;
    plan.onsets.train = number;

    const Vec longest = (voices[overlap_limit_] + 1.0F) * state.period;
    const Vec ratio = voices[fm_ratio_];
    const auto wave = voices.settings.choice<pulsar::Wave>(wave_);
    const auto envelope = voices.settings.choice<pulsar::Envelope>(envelope_);
    Vec depth = 0.0F;
    Mask drawn = mask_of(0);
    if (voices.settings.on(fm_amount_)) {
        // Carson's rule with a sideband to spare: the depth is held to what fits in the band.
        const Vec room = 0.45F / (speed * cycles) - 1.0F - 2.0F * ratio;
        depth = clamp(room / (2 * kPi * ratio), 0.0F, voices[fm_amount_]);
        // FM that changes would churn the cache. A sine is the one wave that sounds the same from there as drawn.
        const bool steady =
            wave == pulsar::Wave::Sine && !voices.settings.moves(fm_amount_) && !voices.settings.moves(fm_ratio_);
        if (wave != pulsar::Wave::Sound && envelope != pulsar::Envelope::Sound)
            drawn = (depth > 0.0F) & (steady ? depth < voices[fm_amount_] : every_lane());
    }
    const pulsar::TrainSounds& sounds = context.sounds[number];
    plan.shape = {.wave = wave,
                  .shapes = pack_shapes(wave, envelope, cycles, voices[harmonics_]),
                  .sounds = {wave == pulsar::Wave::Sound ? sounds.wave : nullptr,
                             envelope == pulsar::Envelope::Sound ? sounds.envelope : nullptr, sounds.identity},
                  .position = voices[position_],
                  .cut = speed * longest < 0.99999F,
                  .cut_at = longest,
                  .fade = max(voices[fade_] * state.period, 3.0F),  // a sharper cut would alias
                  .fm_depth = depth,
                  .fm_ratio = ratio,
                  .drawn = drawn};

    const bool missing = (wave == pulsar::Wave::Sound && sounds.wave == nullptr) ||
                         (envelope == pulsar::Envelope::Sound && sounds.envelope == nullptr);
    const Mask heard = speed * cycles < (missing ? 0.0F : 1.0F);
    const bool hann_sine = wave == pulsar::Wave::Sine && envelope == pulsar::Envelope::Hann;
    const Mask plain = hann_sine ? ~plan.shape.cut & (depth == 0.0F) : mask_of(0);
    plan.sines = plain & hann_sine_fits(speed, cycles);
    plan.tables = heard & ~plan.sines;
    const TrackFaders& faders = context.lists.faders;
    const Mask still = (faders.line(0, number).step == 0.0F) & (faders.line(1, number).step == 0.0F);
    const Mask fixed_length = (voices[hybrid_] == 1.0F) & (speed * longest > 1.0001F);
    // Hann sines of several cycles are too dear for rendering whole to save much.
    plan.settled = features_.fader_moves
                       ? mask_of(0)
                       : still & fixed_length & ~drawn & (plan.tables | (plan.sines & (cycles == 1.0F)));
    plan.lopsided = heard & ~plain;  // a whole sine under a Hann window has no mean
    plan.aimed = mask_of(0);
}

HWY_INLINE void PulsarTrain::renew_plan(const Context& context, int number, State& state) const {
    plan(context, number, 1.0F, state);
    state.planned = state.resting && !features_.shape_drifts && !features_.jitters_formant;
    const Mask ringing = features_.jitters_formant ? every_lane() : ~state.plan.sines;
    state.horizon = state.speed * (float{kTick} + only(ringing, Pulsaret::kRingingFrames));
}

std::optional<StackLayer> PulsarTrain::layer(const Context& context, int number, State& state, Vec& top_speed) const {
    if (!features_.regular) return {};
    const Voices& voices = context.voices;
    if (!state.planned) renew_plan(context, number, state);
    const State::Plan& plan = state.plan;
    const ShapeSettings& shape = plan.shape;
    const std::array faders{context.lists.faders.line(0, number), context.lists.faders.line(1, number)};
    const Vec top = plan.onsets.speed * (voices[overlap_limit_] + 1.0F) * (1 / 1.0001F);
    Mask suits = (plan.sines | plan.tables) & ~shape.drawn & (voices[hybrid_] == 1.0F) & (state.speed < top) &
                 (plan.onsets.speed * PulsaretStack::kLongest >= 1.0F);
    for (const Vec zero : {voices[width_], voices[phase_], faders[0].step, faders[1].step})
        suits = suits & (zero == 0.0F);
    const int lane = std::countr_zero(voices.active);
    for (const Vec same : {plan.onsets.speed, plan.onsets.cycles, voices[harmonics_], shape.position, shape.fm_depth,
                           shape.fm_ratio, faders[0].value, faders[1].value})
        suits = suits & (same == same[lane]);
    if ((voices.active & ~lanes_of(suits)) != 0) return {};
    top_speed = min(top_speed, only(suits, top));
    return StackLayer{.speed = plan.onsets.speed[lane],
                      .position = shape.position[lane],
                      .fm_depth = shape.fm_depth[lane],
                      .fm_ratio = shape.fm_ratio[lane],
                      .gains = {faders[0].value[lane], faders[1].value[lane]},
                      .shape = shape.shapes[lane],
                      .sounds = shape.sounds.identity,
                      .rings = (voices.active & lanes_of(plan.tables)) != 0};
}

HWY_NOINLINE void PulsarTrain::mind_dc(const Context& context, int number, Mask due, State& state) const {
    if (!state.planned) renew_plan(context, number, state);
    if (any(due & ~state.plan.aimed)) aim_dc(context, due, state);
}

HWY_NOINLINE int PulsarTrain::start_pulsarets(const Context& context, int number, State& state) const {
    const Voices& voices = context.voices;
    if (!state.planned) renew_plan(context, number, state);
    Mask due = state.next_onset < state.horizon;
    if (any(due & ~state.plan.aimed)) aim_dc(context, due, state);

    int skipped = 0;
    for (; any(due); due = state.next_onset < state.horizon) {
        PulsarMasks::Counters& counters = state.counters;
        if (features_.jitters_formant) plan(context, number, jitter_.formant_ratio(voices, counters.number), state);
        Onsets& onsets = state.plan.onsets;
        onsets.age = -state.next_onset * state.period;
        onsets.left = 1.0F;
        onsets.right = 1.0F;
        Mask starting = features_.masks ? due & masks_.pass(voices, counters) : due;
        if (features_.alternates) {
            const Mask even = counters.even();
            onsets.age -= only(even, voices[phase_] * (1.0F / 360) * state.period);
            set_pan_gains(voices, even, starting, onsets);
            if (voices.settings[channel_mask_] != 0) starting = due;
        }
        if (features_.jitters_onsets) jitter_.apply(voices, counters.number, state.period, onsets);
        masks_.count(voices, due, counters);
        state.next_onset += only(due, 1.0F);
        skipped += hand_over(context, starting, state.plan);
    }
    return skipped;
}

HWY_INLINE int PulsarTrain::hand_over(const Context& context, Mask lanes, State::Plan& plan) {
    Onsets& onsets = plan.onsets;
    const LaneSet sines = lanes_of(lanes & plan.sines);
    const LaneSet tables = lanes_of(lanes & plan.tables);
    const LaneSet whole = lanes_of(lanes & plan.settled & OverlapAdd::has_room(onsets));
    int skipped = 0;
    if ((sines & ~whole) != 0) skipped += context.lists.start_sines(mask_of(sines & ~whole), onsets);
    if ((tables & ~whole) != 0) skipped += context.lists.start_tables(tables & ~whole, onsets, plan.shape);
    if (whole == 0) return skipped;

    onsets.left *= context.lists.faders.line(0, onsets.train).value;
    onsets.right *= context.lists.faders.line(1, onsets.train).value;
    if ((sines & whole) != 0) context.overlap_add.add_sines(sines & whole, onsets);
    if ((tables & whole) != 0) context.overlap_add.add_tables(tables & whole, onsets, plan.shape, context.cache);
    return skipped;
}

HWY_INLINE void PulsarTrain::aim_dc(const Context& context, Mask due, State& state) const {
    const Voices& voices = context.voices;
    State::Plan& plan = state.plan;
    const Mask lopsided = due & plan.lopsided;
    if (!any(lopsided)) {
        state.dc.aim(due, {0.0F, 0.0F});
        plan.aimed = plan.aimed | due;
        return;
    }
    state.dc.aim(due, train_mean(voices, state,
                                 only(lopsided, state.means.of(lopsided, plan.onsets, plan.shape, context.cache))));
    // It is worked out at every onset until the overlap has built up, and always if more than the plan goes into it.
    if (!features_.regular) return;
    plan.aimed = plan.aimed | (due & (abs(to_float(state.counters.number)) > voices[overlap_limit_]));
}

HWY_INLINE StereoGain PulsarTrain::train_mean(const Voices& voices, const State& state, Vec pulsaret_mean) const {
    // Overlapping pulsarets take some periods to build up. Under 20 Hz they are heard one by one, and are left whole.
    const Vec overlap = state.speed / state.plan.onsets.speed;
    const Vec started = abs(to_float(state.counters.number)) + 1.0F;
    const Vec built_up = min(started / clamp(overlap, 1.0F, voices[overlap_limit_] + 1.0F), 1.0F);
    const Vec pitched = clamp(state.speed * (voices.tick.rate / 20) - 1.0F, 0.0F, 1.0F);
    Vec whole = pulsaret_mean * overlap * built_up * pitched;
    if (features_.jitters_formant || features_.jitters_onsets) whole *= jitter_.mean_gain(voices);
    const Vec unmasked = features_.masks ? whole * masks_.share(voices) : whole;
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

RUMORE_KERNEL_END
