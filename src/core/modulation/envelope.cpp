#include "core/modulation/envelope.h"

#include "core/dsp/ramp.h"

RUMORE_KERNEL_BEGIN

Envelope::Envelope(const Scope& scope)
    : attack_(scope("attack")),
      decay_(scope("decay")),
      hold_(scope("hold")),
      release_(scope("release")),
      start_(scope("start")),
      peak_(scope("peak")),
      sustain_(scope("sustain")),
      hold_level_(scope("hold_level")),
      end_(scope("end")),
      curve_(scope("curve")),
      mode_(scope("mode")),
      fall_(scope("fall")),
      attack_curve_(scope("attack_curve")) {}

Vec Envelope::advance(const Voices& voices, const Notes& notes, State& state) const {
    const Mask fresh = state.skipped_ticks.fresh(voices);
    const Mask struck = fresh | mask_of(notes.struck);
    const Mask active = mask_of(notes.active);
    Position& now = state.now;
    // This looks at which keys are up, and not at when they were lifted, since the mode may have changed in between.
    // A timed envelope ignores the key, unless it came to wait for it in another mode.
    const bool timed = voices.settings.choice<modulation::EnvelopeMode>(mode_) == modulation::EnvelopeMode::Timed;
    const Mask unreleased = timed ? ~struck & (now.stage == kSustain) : struck | (now.stage < kRelease);
    const Mask lifted = mask_of(notes.up) & unreleased;
    state.releasing = lanes_of(lifted);
    if (!any(active & (struck | lifted | (now.stage != kSustain)))) {
        state.before.level = now.level;
        state.turning = 0;
        return now.level = held_level(voices);
    }
    now.stage = select(fresh | ~active, kDone, now.stage);
    now.progress = except(fresh, now.progress);
    now.from = except(fresh, now.from);
    state.before = now;
    const Gates gates{fresh, struck, lifted, only(mask_of(notes.struck), notes.onset), notes.lifted_at};
    state.turning = lanes_of(active & (struck | lifted | run(voices, gates, 0, kTick, now)));
    if (curved(voices.settings)) {
        constexpr float kSharpBend = 0.04F;  // of the envelope's height, in one tick
        state.turning |=
            lanes_of(active & (abs(now.level - state.before.level) > kSharpBend * max(now.from, voices[peak_])));
    }
    return now.level;
}

void Envelope::trace(const Voices& voices, const Notes& notes, const State& state, Block& levels) const {
    const Gates gates{voices.fresh, mask_of(notes.struck), mask_of(state.releasing), notes.onset, notes.lifted_at};
    const Mask turning = mask_of(state.turning);
    Position position = state.before;
    for (int frame = 0; frame < kTick; ++frame) {
        const auto time = static_cast<float>(frame);
        run(voices, gates, time, time + 1, position);
        const Vec exact = except(voices.fresh & (notes.onset > time), position.level);
        levels[frame] = select(turning, exact, mix(state.before.level, state.now.level, progress(frame)));
    }
}

/// Moves from frame `first` to frame `last`, and returns the lanes in which a stage ran out.
Mask Envelope::run(const Voices& voices, const Gates& gates, float first, float last, Position& position) const {
    Vec time = first;
    Mask turned = mask_of(0);
    const auto reach = [&](Mask lanes, Vec frame) {
        const Vec frames = only(lanes, max(frame - time, 0.0F));
        turned = turned | pass(voices, frames, position);
        time += frames;
    };
    const auto enter = [&](Mask lanes, float stage, Vec from) {
        position.stage = select(lanes, stage, position.stage);
        position.progress = except(lanes, position.progress);
        position.from = select(lanes, from, position.from);
    };
    if (const Mask lanes = gates.struck & (gates.onset >= first) & (gates.onset < last); any(lanes)) {
        reach(lanes, gates.onset);
        enter(lanes, kAttack, select(gates.fresh, voices[start_], position.level));
    }
    if (const Mask lanes = gates.lifted & (gates.lifted_at >= first) & (gates.lifted_at < last); any(lanes)) {
        reach(lanes, gates.lifted_at);
        enter(lanes & (position.stage < kRelease), kRelease, position.level);
    }
    return turned | pass(voices, last - time, position);
}

Mask Envelope::pass(const Voices& voices, Vec frames, Position& position) const {
    const auto mode = voices.settings.choice<modulation::EnvelopeMode>(mode_);
    const bool looping = mode == modulation::EnvelopeMode::Loop;
    const float after_hold = looping ? kAttack : mode == modulation::EnvelopeMode::Timed ? kRelease : kSustain;
    const float fall_rate = voices.tick.rate * (voices.settings[fall_] != 0 ? 1 + kLanding : 1);
    Mask turned = mask_of(0);
    Vec goal = 0.0F;
    Mask waiting = turned;
    while (true) {
        const Vec stage = position.stage;
        const auto by_stage = [&](Vec attack, Vec decay, Vec hold, Vec release) {
            return select(stage < kHold, select(stage == kAttack, attack, decay),
                          select(stage < kRelease, hold, release));
        };
        goal = by_stage(voices[peak_], voices[sustain_], held_level(voices), voices[end_]);
        waiting = (stage == kSustain) | (stage == kDone);
        // A loop must take some time, or it would never be left.
        const Vec attack = max(voices[attack_] * voices.tick.rate, looping ? 4.0F : 0.0F);
        const Vec length = by_stage(attack, voices[decay_] * fall_rate, voices[hold_] * voices.tick.rate,
                                    voices[release_] * fall_rate);
        const Vec left = (1.0F - position.progress) * length;
        const Mask over = ~waiting & (frames >= left);
        position.progress = except(over | waiting, position.progress + frames / max(length, 1e-9F));
        if (!any(over)) break;
        turned = turned | over;
        frames = only(over, frames - left);
        position.from = select(over, goal, position.from);
        position.stage = select(over, select(stage == kHold, after_hold, stage + 1.0F), stage);
    }
    const Vec share = curved(voices.settings) ? share_of_way(voices, position) : position.progress;
    position.level = select(waiting, goal, mix(position.from, goal, share));
    return turned;
}

bool Envelope::curved(const Settings& settings) const {
    return settings.on(curve_) || settings.on(attack_curve_) || settings[fall_] != 0;
}

/// How far the level has gone toward the stage's goal.
HWY_INLINE Vec Envelope::share_of_way(const Voices& voices, const Position& position) const {
    const Vec x = position.progress;
    const Vec bend = exp2(6.0F * (voices[curve_] + only(position.stage == kAttack, voices[attack_curve_])));
    const Vec share = x * bend / (1.0F + (bend - 1.0F) * x);
    if (voices.settings.choice<modulation::EnvelopeFall>(fall_) == modulation::EnvelopeFall::Curve) return share;
    constexpr float kLog2Of1000 = 9.9657843F;
    const Vec left = exp2(x * (-kLog2Of1000 * (1 + kLanding))) * min((1.0F - x) * (1 + 1 / kLanding), 1.0F);
    return select((position.stage == kDecay) | (position.stage == kRelease), 1.0F - left, share);
}

Vec Envelope::held_level(const Voices& voices) const {
    return select(voices[hold_] > 0.0F, voices[hold_level_], voices[sustain_]);
}

RUMORE_KERNEL_END
