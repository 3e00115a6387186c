#include "core/filters/comb.h"

RUMORE_KERNEL_BEGIN

/// Reads a group's lines through one tick, at a whole number of frames for each voice.
/// `Short` is true if some voice's delay is under a tick, so that it reads what this same tick writes.
template <bool Short>
class CombReader {
public:
    CombReader(const CombLines& lines, int head, int length, Vec delay)
        : first_(to_int(max(float{kTick} - delay, 0.0F) * float{kLanes} + lane_numbers())) {
        lines.read(head, length, max(delay, float{kTick}), frames_.data());
    }

    HWY_INLINE Vec read(int frame) const {
        if constexpr (Short) return gather(reinterpret_cast<const float*>(&frames_[frame]), first_);
        return frames_[frame];
    }

    HWY_INLINE void write(int frame, Vec x) { frames_[kTick + frame] = x; }
    [[nodiscard]] const Vec* written() const { return &frames_[kTick]; }

private:
    Bits first_;
    std::array<Vec, std::size_t{2} * kTick> frames_;  ///< A tick from the lines, then this tick.
};

void Comb::process(const Voices& voices, const FilterControls& controls, Vec damping, bool tube, LinePool& pool,
                   Mix& mix) {
    // A change between comb and tube starts afresh, since it would leave a step in the loop.
    const Mask fresh = skipped_ticks_.fresh(voices) | (tube != tube_ ? every_lane() : mask_of(0));
    const int channels = take_lines(voices, fresh, mix.channels == 2, pool);
    if (channels == 2) mix.widen();
    fade_in(voices, fresh, mix);

    const CombTap before = tuning_.tap;
    retune(voices, controls, damping, tube, fresh);
    const CombTap& tap = tuning_.tap;
    const Pass pass{.from = {select(fresh, tap.frames, before.frames), select(fresh, tap.allpass, before.allpass)},
                    .input = input_.to(tuning_.input, fresh),
                    .hardness = sqrt(1.0F + square(controls.hardness)),
                    .fresh = fresh,
                    .head = static_cast<int>(voices.tick.first_frame() % static_cast<std::uint64_t>(pool.length())),
                    .length = pool.length()};
    const Mask active = mask_of(voices.active);
    const bool moving = any(active & ((pass.from.frames != tap.frames) | (pass.from.allpass != tap.allpass)));
    const bool is_short = any(active & (min(pass.from.frames, tap.frames) < float{kTick}));
    for (int channel = 0; channel < channels; ++channel) {
        Block& block = mix.blocks[channel];
        if (moving) {
            is_short ? run<true, true>(pass, channel, block) : run<true, false>(pass, channel, block);
        } else {
            is_short ? run<false, true>(pass, channel, block) : run<false, false>(pass, channel, block);
        }
    }
}

/// Coming on in mid-note it fades its input in, or it would ring with the step at which that begins.
void Comb::fade_in(const Voices& voices, Mask fresh, Mix& mix) {
    constexpr float kSeconds = 0.005F;
    closed_ = except(voices.fresh, select(fresh, 1.0F, closed_));
    if (!any(closed_ > 0.0F)) return;
    const float step = 1 / (kSeconds * voices.tick.rate);
    for (int frame = 0; frame < kTick; ++frame) {
        closed_ = max(closed_ - step, 0.0F);
        const Vec gain = 1.0F - square(closed_) * (3.0F - 2.0F * closed_);
        for (int channel = 0; channel < mix.channels; ++channel) mix.blocks[channel][frame] *= gain;
    }
}

/// Starts the `fresh` voices from silence, and returns how many channels to render.
int Comb::take_lines(const Voices& voices, Mask fresh, bool stereo, LinePool& pool) {
    const bool was_stereo = loops_.stereo;
    const int channels = loops_.use(stereo, voices);
    const LaneSet starting = lanes_of(fresh) & voices.active;
    for (int channel = 0; channel < channels; ++channel) {
        for (LaneSet lanes = starting; lanes != 0;) lines_[channel].start(pop_lane(lanes), pool);
        Loop& loop = loops_[channel];
        loop.limiter.clear(fresh);
        for (Vec* state : {&loop.allpass.input, &loop.allpass.output, &loop.lowpass, &loop.dc})
            *state = except(fresh, *state);
    }
    if (channels == 2 && !was_stereo) {
        for (LaneSet lanes = voices.active & ~starting; lanes != 0;)
            lines_[1].start(pop_lane(lanes), pool, lines_.data());
    }
    return channels;
}

void Comb::retune(const Voices& voices, const FilterControls& controls, Vec damping, bool tube, Mask fresh) {
    const float rate = voices.tick.rate;
    const Vec wanted = rate / clamp(controls.hertz, LinePool::kLowestHertz, 0.25F * rate);
    const Mask changed = (wanted != period_) | (controls.resonance != resonance_) | (damping != damping_);
    if (!any(fresh | (changed & mask_of(voices.active)))) return;
    // A leap in pitch is spread over about a period. Made at once, it would leave a step to go round the loop.
    const Vec eased = mix(period_, wanted, float{kTick} / (float{kTick} + period_));
    period_ = select(fresh | (abs(wanted - period_) < 2e-5F * wanted), wanted, eased);
    resonance_ = controls.resonance;
    damping_ = damping;
    tube_ = tube;
    tuning_ = CombTuning::of(period_, resonance_, damping_, tube, rate);
}

/// While the pitch is `Moving`, each tick fades from the last tick's tap to its own.
template <bool Moving, bool Short>
void Comb::run(const Pass& pass, int channel, Block& block) {
    const CombTuning tuning = tuning_;
    CombLines& lines = lines_[channel];
    Loop loop = loops_[channel];
    Line input = pass.input;
    Line limit = loop.limiter.gain(pass.hardness, tuning.tap.frames, pass.fresh);
    Vec peak = 0.0F;
    CombReader<Short> reader(lines, pass.head, pass.length, tuning.tap.frames);

    const auto close_loop = [&](int frame, Vec echo) {
        // The loop rings at DC too, where it would only use up headroom.
        const Vec x = block[frame] - loop.dc;
        loop.dc += tuning.dc_follow * x;
        loop.lowpass = tuning.pole * loop.lowpass + tuning.feedback * echo;
        block[frame] = x * input.next() + loop.lowpass;
        peak = max(peak, abs(block[frame]));
        const Vec limited = block[frame] * limit.next();
        reader.write(frame, limited);
        return limited;
    };

    if constexpr (Moving) {
        CombReader<Short> old_reader(lines, pass.head, pass.length, pass.from.frames);
        Allpass old = loop.allpass;
        // The new all-pass starts from the old one's output. The error has died away before it is faded in.
        old.next(old_reader.read(0), pass.from.allpass);
        loop.allpass = {reader.read(0), old.output};
        old_reader.write(0, close_loop(0, old.output));
        for (int frame = 1; frame < kTick; ++frame) {
            const Vec echo = mix(old.next(old_reader.read(frame), pass.from.allpass),
                                 loop.allpass.next(reader.read(frame), tuning.tap.allpass), progress(frame));
            const Vec limited = close_loop(frame, echo);
            if constexpr (Short) old_reader.write(frame, limited);
        }
    } else {
        for (int frame = 0; frame < kTick; ++frame)
            close_loop(frame, loop.allpass.next(reader.read(frame), tuning.tap.allpass));
    }
    loop.limiter.measure(peak, tuning.tap.frames);
    lines.write(pass.head, pass.length, reader.written());
    loops_[channel] = loop;
}

RUMORE_KERNEL_END
