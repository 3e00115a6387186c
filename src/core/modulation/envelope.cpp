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

HWY_INLINE Vec Envelope::level_at(const Voices& voices, const Position& position, const Course& course) const {
    const Vec x = position.progress;
    Vec share = x;
    if (course.curved) {
        share = x * course.bend / (1.0F + (course.bend - 1.0F) * x);
        if (voices.settings[fall_] != 0) {
            constexpr float kLog2Of1000 = 9.9657843F;
            const Vec left = exp2(x * (-kLog2Of1000 * (1 + kLanding))) * min((1.0F - x) * (1 + 1 / kLanding), 1.0F);
            share = select((position.stage == kDecay) | (position.stage == kRelease), 1.0F - left, share);
        }
    }
    return select(course.pace == 0.0F, course.goal, mix(position.from, course.goal, share));
}

HWY_INLINE LaneSet Envelope::sharply_bent(const Voices& voices, const State& state) const {
    constexpr float kSharpBend = 0.04F;  // of the envelope's height, in one tick
    if (!state.course.curved) return 0;
    return voices.active &
           lanes_of(abs(state.now.level - state.before.level) > kSharpBend * max(state.now.from, voices[peak_]));
}

/// The usual tick, in which every voice goes on as it was. Returns false, and does nothing, if a stage may run out.
HWY_INLINE bool Envelope::coast(const Voices& voices, State& state) const {
    if (state.resting) {
        state.before.level = state.now.level;
        return true;
    }
    const Vec progress = state.now.progress + float{kTick} * state.course.pace;
    if (any(progress > 0.99999F)) return false;
    state.before = state.now;
    state.now.progress = progress;
    state.now.level = level_at(voices, state.now, state.course);
    state.turning = sharply_bent(voices, state);
    return true;
}

Vec Envelope::advance(const Voices& voices, const Notes& notes, bool disturbed, State& state) const {
    const Mask fresh = state.skipped_ticks.fresh(voices);
    if (disturbed || state.releasing != 0 || !coast(voices, state)) steer(voices, notes, fresh, state);
    return state.now.level;
}

HWY_NOINLINE void Envelope::steer(const Voices& voices, const Notes& notes, Mask fresh, State& state) const {
    const Mask struck = fresh | mask_of(notes.struck);
    const Mask active = mask_of(notes.active);
    Position& now = state.now;
    // This looks at which keys are up, and not at when they were lifted, since the mode may have changed in between.
    // A timed envelope ignores the key, unless it came to wait for it in another mode.
    const bool timed = voices.settings.choice<modulation::EnvelopeMode>(mode_) == modulation::EnvelopeMode::Timed;
    const Mask unreleased = timed ? ~struck & (now.stage == kSustain) : struck | (now.stage < kRelease);
    const Mask lifted = mask_of(notes.up) & unreleased;
    state.releasing = lanes_of(lifted);
    state.resting = !any(active & (struck | lifted | (now.stage != kSustain)));
    if (state.resting) {
        state.before.level = now.level;
        state.turning = 0;
        now.level = held_level(voices);
        return;
    }
    now.stage = select(fresh | ~active, kDone, now.stage);
    now.progress = except(fresh, now.progress);
    now.from = except(fresh, now.from);
    state.before = now;
    const Gates gates{fresh, struck, lifted, only(mask_of(notes.struck), notes.onset), notes.lifted_at};
    state.turning = lanes_of(active & (struck | lifted | run(voices, gates, 0, kTick, now, state.course)));
    state.turning |= sharply_bent(voices, state);
}

void Envelope::trace(const Voices& voices, const Notes& notes, const State& state, Block& levels) const {
    const Gates gates{voices.fresh, mask_of(notes.struck), mask_of(state.releasing), notes.onset, notes.lifted_at};
    const Mask turning = mask_of(state.turning);
    Position position = state.before;
    Course course;
    for (int frame = 0; frame < kTick; ++frame) {
        const auto time = static_cast<float>(frame);
        run(voices, gates, time, time + 1, position, course);
        const Vec exact = except(voices.fresh & (notes.onset > time), position.level);
        levels[frame] = select(turning, exact, mix(state.before.level, state.now.level, progress(frame)));
    }
}

/// Moves from frame `first` to frame `last`, and returns the lanes in which a stage ran out.
Mask Envelope::run(const Voices& voices, const Gates& gates, float first, float last, Position& position,
                   Course& course) const {
    Vec time = first;
    Mask turned = mask_of(0);
    const auto reach = [&](Mask lanes, Vec frame) {
        const Vec frames = only(lanes, max(frame - time, 0.0F));
        turned = turned | pass(voices, frames, position, course);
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
    return turned | pass(voices, last - time, position, course);
}

Mask Envelope::pass(const Voices& voices, Vec frames, Position& position, Course& course) const {
    const auto mode = voices.settings.choice<modulation::EnvelopeMode>(mode_);
    const bool looping = mode == modulation::EnvelopeMode::Loop;
    const float after_hold = looping ? kAttack : mode == modulation::EnvelopeMode::Timed ? kRelease : kSustain;
    const float fall_rate = voices.tick.rate * (voices.settings[fall_] != 0 ? 1 + kLanding : 1);
    Mask turned = mask_of(0);
    while (true) {
        const Vec stage = position.stage;
        const auto by_stage = [&](Vec attack, Vec decay, Vec hold, Vec release) {
            return select(stage < kHold, select(stage == kAttack, attack, decay),
                          select(stage < kRelease, hold, release));
        };
        course.goal = by_stage(voices[peak_], voices[sustain_], held_level(voices), voices[end_]);
        const Mask waiting = (stage == kSustain) | (stage == kDone);
        // A loop must take some time, or it would never be left.
        const Vec attack = max(voices[attack_] * voices.tick.rate, looping ? 4.0F : 0.0F);
        const Vec length = by_stage(attack, voices[decay_] * fall_rate, voices[hold_] * voices.tick.rate,
                                    voices[release_] * fall_rate);
        const Vec left = (1.0F - position.progress) * length;
        const Mask over = ~waiting & (frames >= left);
        course.pace = except(waiting, 1.0F / max(length, 1e-9F));
        position.progress = except(over | waiting, position.progress + frames * course.pace);
        if (!any(over)) break;
        turned = turned | over;
        frames = only(over, frames - left);
        position.from = select(over, course.goal, position.from);
        position.stage = select(over, select(stage == kHold, after_hold, stage + 1.0F), stage);
    }
    course.curved = voices.settings.on(curve_) || voices.settings.on(attack_curve_) || voices.settings[fall_] != 0;
    if (course.curved)
        course.bend = exp2(6.0F * (voices[curve_] + only(position.stage == kAttack, voices[attack_curve_])));
    position.level = level_at(voices, position, course);
    return turned;
}

Vec Envelope::held_level(const Voices& voices) const {
    return select(voices[hold_] > 0.0F, voices[hold_level_], voices[sustain_]);
}

RUMORE_KERNEL_END
