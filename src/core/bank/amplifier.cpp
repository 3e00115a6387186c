#include "core/bank/amplifier.h"

RUMORE_KERNEL_BEGIN

namespace {

constexpr float kFadeSeconds = 0.005F;

/// Folded as the frames are.
Vec energy_of(const Mix& mix) {
    std::array<Vec, 4> sums{0.0F, 0.0F, 0.0F, 0.0F};
    for (int side = 0; side < mix.channels; ++side) {
        const Block& block = mix.blocks[side];
        each_vector(mix.layout, [&](int vector) { sums[vector % 4] += square(block[vector]); });
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/// General MIDI's (value / 127)². A position has the value 64 at its centre, so its two halves differ in slope.
Vec expression_gain(Vec position) {
    return square(min(position * (128.0F / 127), 1.0F - (1.0F - position) * (126.0F / 127)));
}

/// Adds `audio · gain` to the sum, or starts it.
void accumulate(const Block& audio, const Line& gain, Mask lanes, int side, Amplifier::Sum& sum) {
    Block& total = sum.mix.blocks[side];
    const Fold fold = sum.mix.layout;
    if (sum.mix.channels > 0) {
        each_vector(fold, gain, [&](int vector, Vec value) { total[vector] += only(lanes, audio[vector] * value); });
    } else {
        each_vector(fold, gain, [&](int vector, Vec value) { total[vector] = only(lanes, audio[vector] * value); });
    }
}

/// For the few ticks in which an envelope has a corner, so that the gain is not a line.
HWY_NOINLINE void accumulate_traced(const Block& audio, const Block& levels, const Fader& gains, Mask lanes, int side,
                                    Amplifier::Sum& sum) {
    Block scaled;
    if (gains.deviation != nullptr) {
        gains.trace(side, scaled);
    } else {
        Line gain = side == 0 ? gains.left : gains.right;
        for (Vec& frame : scaled) frame = gain.next();
    }
    for (int frame = 0; frame < kTick; ++frame) scaled[frame] *= levels[frame];
    const Fold fold = sum.mix.layout;
    if (!fold.flat()) fold_frames(fold, scaled, scaled);
    for (int vector = 0; vector < fold.vectors_for(kTick); ++vector) scaled[vector] *= audio[vector];
    accumulate(scaled, {1.0F, 0.0F}, lanes, side, sum);
}

}  // namespace

void Amplifier::begin_tick(const Tick& tick, bool jump) {
    const bool was_silent = next_tick_ != tick.number;
    next_tick_ = tick.number + 1;
    if (was_silent) declicker_.clear();
    jumped_ = jump && !was_silent && declicker_.start(tick.rate);
    fade_in_ = declicker_.fade_in();
}

Amplifier::Outcome Amplifier::add(const Voices& voices, Notes& notes, const Envelope& envelope,
                                  const Envelope::State& contour, Mix& mix, Sum& sum) {
    State& state = states_[voices];
    const bool steady = state.steady && !voices.stirred && notes.fading == 0 && !declicker_.fading();
    const Fader gains =
        steady ? Fader{{state.left.last, 0.0F}, {state.right.last, 0.0F}, state.panned} : fader(voices, notes, state);
    const Mask finished = Envelope::finished(contour);
    // An envelope that ends above 0 leaves the rest to the fade.
    notes.fading |= lanes_of(finished) & notes.active;
    Outcome outcome{lanes_of((finished & (contour.now.level == 0.0F)) | (state.fade == 0.0F)) & notes.active};
    if (mix.channels == 0) return outcome;

    mix.lay_out(sum.mix.layout);
    state.layout = mix.layout;
    state.energy = energy_of(mix);
    state.gain = contour.now.level * (state.left.last + state.right.last);
    // Behind a branch, the sum does not have to wait for the energy.
    Mask heard = mix.layout.repeat(mask_of(notes.active));
    if (any(heard & ~(state.energy < kRunaway * kRunaway))) [[unlikely]] {
        outcome.broken = notes.active & ~lanes_of(mix.layout.total(state.energy) < kRunaway * kRunaway);
        outcome.ended |= outcome.broken;
        heard = mix.layout.repeat(mask_of(notes.active & ~outcome.broken));
    }

    const bool stereo = mix.channels == 2 || gains.panned;
    if (stereo) sum.mix.widen();
    const int sides = std::max(sum.mix.channels, stereo ? 2 : 1);
    Block levels;
    const bool traced = contour.turning != 0 || gains.deviation != nullptr;
    if (traced) envelope.trace(voices, notes, contour, levels);
    for (int side = 0; side < sides; ++side) {
        const Block& audio = mix.blocks[std::min(side, mix.channels - 1)];
        if (traced) {
            accumulate_traced(audio, levels, gains, heard, side, sum);
            continue;
        }
        const Line& gain = side == 0 ? gains.left : gains.right;
        const Vec rise = (contour.now.level - contour.before.level) * (1.0F / kTick);
        const Line both{gain.value * contour.before.level, gain.value * rise + gain.step * contour.now.level};
        accumulate(audio, both, heard, side, sum);
    }
    sum.mix.channels = sides;
    return outcome;
}

void Amplifier::collect(const Sum& sum, StereoRow& audio) {
    if (sum.mix.channels == 0) {
        audio.left = {};
    } else {
        sum_voices(sum.mix.layout, sum.mix.blocks[0], audio.left);
    }
    if (sum.mix.channels == 2) {
        sum_voices(sum.mix.layout, sum.mix.blocks[1], audio.right);
    } else {
        audio.right = audio.left;
    }
    declicker_.finish_tick(audio);
}

Fader Amplifier::fader(const Voices& voices, const Notes& notes, State& state) {
    const float fade_step = kTick / (kFadeSeconds * voices.tick.rate);
    state.fade = max(select(voices.fresh, 1.0F, state.fade) - only(mask_of(notes.fading), fade_step), 0.0F);
    const Vec velocity = mix(1.0F, square(notes.expression[Expression::Velocity]), voices[velocity_]);
    Vec gain = velocity * state.fade * notes.expression[Expression::Volume];
    if (declicker_.fading()) {
        if (jumped_) state.left.last = state.right.last = 0.0F;
        state.held_through_jump = except(voices.fresh, jumped_ ? Vec(1.0F) : state.held_through_jump);
        gain *= mix(1.0F, fade_in_.to, state.held_through_jump);
    }
    if (expression_is_gain) gain *= expression_gain(notes.expression[Expression::Pedal]);
    const Vec channel_pan = notes.expression[Expression::Pan];
    const bool panned = voices.settings.on(pan_) || (notes.active & ~lanes_of(channel_pan == 0.0F)) != 0;
    const StereoGain pan =
        panned ? pan_gains(min(max(voices[pan_] + channel_pan, -1.0F), 1.0F)) : StereoGain{1.0F, 1.0F};
    state.panned = panned;
    state.steady = !voices.settings.moves(level_) && !voices.settings.moves(pan_) && !voices.settings.moves(velocity_);
    const StereoGain weights{gain * pan.left, gain * pan.right};
    return {state.left.to(voices[level_] * weights.left, voices.fresh),
            state.right.to(voices[level_] * weights.right, voices.fresh), panned,
            voices.deviation(level_, deviation_) ? &deviation_ : nullptr, weights};
}

RUMORE_KERNEL_END
