#pragma once

#include "core/dsp/lanes.h"
#include "core/dsp/maths.h"
#include "core/effects/cubic_weights.h"
#include "core/effects/reverb/tick_lines.h"

RUMORE_KERNEL_BEGIN

/// The reverb's sixteen slowly wandering lines, each with a low-pass, joined by a Hadamard matrix. Reading and
/// filtering have the lines in lanes, and the matrix has time there.
class ReverbLoops {
public:
    static constexpr int kLines = 16;
    static constexpr float kLargestScale = 3;

    explicit ReverbLoops(float rate) : rate_(rate), lines_(longest_at(rate)) {}

    /// Returns the share of the power that one trip keeps. With `jump`, the lengths do not glide.
    float tune(float scale, float decay, float damping, bool jump) {
        const float treble_cosine = std::cos(2 * kPi * std::min(kTrebleHertz / rate_, 0.4F));
        resized_ = !jump && (resized_ || scale != scale_);
        scale_ = scale;
        float kept_power = 0;
        for (int index = 0; index < kGroups; ++index) {
            Group& group = groups_[index];
            const int first_line = index * kLanes;
            const Vec seconds = load(&kSeconds[first_line]) * scale;
            const Vec loss = seconds * (-3 * std::numbers::ln10_v<float> / decay);
            const Vec gain = exp(loss);
            // The treble's decay time is decay / (1 + 9 · damping²).
            group.pole = pole_for(max(exp(9 * damping * damping * loss), 0.2F), treble_cosine);
            group.gain = 0.25F * gain * (1.0F - group.pole);
            group.length = seconds * rate_;
            for (int lane = 0; lane < kLanes; ++lane) kept_power += gain[lane] * gain[lane] / kLines;
            if (!jump) continue;
            group.delay = group.length;
            group.wander = (lane_numbers() + static_cast<float>(first_line)) * (1.0F / kLines);
        }
        return kept_power;
    }

    /// Moves the taps on, and asks for the memory that `process` will read. `resizing` says that the scale may change.
    HWY_INLINE void begin_tick(bool resizing) {
        resized_ |= resizing;
        for (int index = 0; index < kGroups; ++index) move_taps(index);
        pasts_ = lines_.pasts(ages_);
        lines_.prefetch(pasts_);
    }

    HWY_INLINE void process(const StereoRow& input, StereoRow& output) {
        Rows rows;
        for (int index = 0; index < kGroups; ++index) read(index, rows);
        mix_and_write(rows, input, output);
        lines_.advance(laps_);
    }

    void clear() {
        lines_.clear();
        for (Group& group : groups_) group.damped = 0.0F;
    }

private:
    static constexpr int kGroups = kLines / kLanes;
    using Lines = TickLines<kLines>;
    using Rows = std::array<Row, kLines>;
    using Weights = std::array<Vec, 4>;

    /// At size 0.5. Primes in tenths of a millisecond, so that no two lines share their resonances.
    static constexpr std::array<float, kLines> kSeconds{0.0233F, 0.0599F, 0.0353F, 0.0877F, 0.0277F, 0.0701F,
                                                        0.0431F, 0.0521F, 0.0811F, 0.0311F, 0.0557F, 0.0251F,
                                                        0.0647F, 0.0389F, 0.0757F, 0.0479F};
    static constexpr float kWanderSeconds = 0.00025F;
    static constexpr float kTrebleHertz = 4000;
    /// How far a delay may change in a tick, in frames.
    static constexpr float kFastest = 4;

    /// A line in each lane.
    struct Group {
        Vec length;
        Vec last_delay;
        Vec delay;   ///< At the end of the tick.
        Vec wander;  ///< Phase, 0..1.
        Vec gain;
        Vec pole;
        Vec damped;
    };

    static Lines::Frames longest_at(float rate) {
        Lines::Frames longest{};
        for (int line = 0; line < kLines; ++line)
            longest[line] = static_cast<int>((kSeconds[line] * kLargestScale + kWanderSeconds) * rate) + 2;
        return longest;
    }

    static HWY_INLINE void put(Lines::Frames& frames, int index, Vec values) {
        store(reinterpret_cast<std::uint32_t*>(&frames[index * kLanes]), to_int(values));
    }

    /// The wandering is so slow that both ends of the tick can use the same four taps. A change of size is not.
    static HWY_INLINE bool slides(const Group& group) { return any(abs(group.delay - group.last_delay) > 0.125F); }

    /// The whole part of the delay for the taps, or for the first set of them if they slide.
    static HWY_INLINE Vec whole_delay(const Group& group) {
        return floor(slides(group) ? group.last_delay : 0.5F * (group.last_delay + group.delay));
    }

    /// A Hadamard matrix, without its scaling.
    template <std::size_t Size>
    static HWY_INLINE void butterflies(std::array<Vec, Size>& lines) {
#pragma GCC unroll 4
        for (std::size_t span = 1; span < Size; span *= 2) {
#pragma GCC unroll 16
            for (std::size_t line = 0; line < Size; ++line) {
                if ((line & span) != 0) continue;
                const Vec other = lines[line + span];
                lines[line + span] = lines[line] - other;
                lines[line] += other;
            }
        }
    }

    /// The pole of the one-pole low-pass whose gain is `gain` at the angle with this cosine.
    static Vec pole_for(Vec gain, float cosine) {
        const Vec power = min(gain * gain, 0.99999F);
        const Vec middle = (1.0F - power * cosine) / (1.0F - power);
        return only(power < 0.99999F, 1.0F / (middle + sqrt(middle * middle - 1.0F)));
    }

    HWY_INLINE void move_taps(int index) {
        Group& group = groups_[index];
        const Vec hertz = 0.31F + 0.043F * (lane_numbers() + static_cast<float>(index * kLanes));
        group.wander = fraction(group.wander + hertz * (kTick / rate_));
        const Vec x = 2.0F * group.wander - 1.0F;
        const Vec wanted = group.length + kWanderSeconds * rate_ * 4 * x * (1.0F - abs(x));
        group.last_delay = group.delay;
        group.delay += clamp(wanted - group.delay, -kFastest, kFastest);
        Vec lap = group.length + (kWanderSeconds * rate_ + 4);
        if (resized_) [[unlikely]] {
            // The lines keep enough for a delay that grows as fast as it may. Until they do, it has to wait.
            lap = group.delay * (kTick / (kTick - kFastest)) + 2.0F * kTick;
            for (int lane = 0; lane < kLanes; ++lane) {
                const auto oldest = static_cast<float>(lines_.oldest(index * kLanes + lane));
                group.delay.set(lane, std::min(group.delay[lane], oldest - 2));
            }
        }
        put(laps_, index, lap);
        put(ages_, index, whole_delay(group) + 2.0F);
    }

    HWY_INLINE void read(int index, Rows& rows) {
        Group& group = groups_[index];
        const Vec whole = whole_delay(group);
        const auto weights = [&](Vec between) {
            Weights all = cubic_weights(between);
            for (Vec& weight : all) weight *= group.gain;
            return all;
        };
        Row* const out = &rows[index * kLanes];
        const Weights before = weights(group.last_delay - whole);
        if (!slides(group)) [[likely]] {
            group.damped = filter(index, before, weights(group.delay - whole), group.damped, out);
            return;
        }
        const Weights silent{0.0F, 0.0F, 0.0F, 0.0F};
        group.damped = filter(index, before, silent, group.damped, out);
        put(ages_, index, floor(group.delay) + 2.0F);
        pasts_ = lines_.pasts(ages_);
        std::array<Row, kLanes> rising;
        group.damped += filter(index, silent, weights(fraction(group.delay)), 0.0F, rising.data());
        for (int lane = 0; lane < kLanes; ++lane) {
            for (int frame = 0; frame < kTick; frame += kLanes) add_to(&out[lane][frame], load(&rising[lane][frame]));
        }
    }

    /// Reads a group's lines through four taps, whose weights move from `before` to `after`, and then through the
    /// low-pass, whose state it takes and returns. Last comes the part of the matrix that lies within the group.
    HWY_NOINLINE Vec filter(int index, const Weights& before, const Weights& after, Vec damped, Row* out) const {
        // The weights move every other frame, which leaves its small error near half the rate.
        Weights weights;
        Weights steps;
        for (int tap = 0; tap < 4; ++tap) {
            steps[tap] = (after[tap] - before[tap]) * (2.0F / kTick);
            weights[tap] = before[tap] - 0.25F * steps[tap];
        }
        std::array<const float*, kLanes> pasts;
        std::array<Vec, 3> recent;
        for (int lane = 0; lane < kLanes; ++lane) pasts[lane] = lines_.at(pasts_[index * kLanes + lane]);
#pragma GCC unroll 16
        for (const float* past : pasts) Lines::prefetch_next(past);
        const auto load_frames = [&](int frame) __attribute__((always_inline)) {
            Square square;
#pragma GCC unroll 16
            for (int lane = 0; lane < kLanes; ++lane) square[lane] = load(pasts[lane] + frame);
            transpose(square);
            return square;
        };
        for (int frame = 0; frame < 3; frame += kLanes)
            std::copy_n(load_frames(frame).begin(), std::min(kLanes, 3), &recent[frame]);

        const Vec pole = groups_[index].pole;
        for (int frame = 0; frame < kTick; frame += kLanes) {
            Square square = load_frames(frame + 3);
#pragma GCC unroll 16
            for (int offset = 0; offset < kLanes; ++offset) {
                if ((kLanes == 1 ? frame : offset) % 2 == 0) {
#pragma GCC unroll 4
                    for (int tap = 0; tap < 4; ++tap) weights[tap] += steps[tap];
                }
                const Vec newest = square[offset];
                const Vec read =
                    weights[3] * recent[0] + weights[2] * recent[1] + weights[1] * recent[2] + weights[0] * newest;
                square[offset] = damped = read + pole * damped;
                recent = {recent[1], recent[2], newest};
            }
            transpose(square);
            butterflies(square);
#pragma GCC unroll 16
            for (int lane = 0; lane < kLanes; ++lane) store(&out[lane][frame], square[lane]);
        }
        return damped;
    }

    /// The part of the matrix that joins the groups. With the quarter that is in each line's gain, it loses no energy.
    HWY_INLINE void mix_and_write(const Rows& rows, const StereoRow& input, StereoRow& output) {
#pragma GCC unroll 16
        for (int lane = 0; lane < kLanes; ++lane) {
            std::array<float*, kGroups> heads;
            for (int index = 0; index < kGroups; ++index) heads[index] = lines_.next(index * kLanes + lane);
#pragma GCC unroll 2
            for (int frame = 0; frame < kTick; frame += kLanes) {
                std::array<Vec, kGroups> mixed;
#pragma GCC unroll 16
                for (int index = 0; index < kGroups; ++index) mixed[index] = load(&rows[index * kLanes + lane][frame]);
                butterflies(mixed);
                const std::array sides{load(&input.left[frame]), load(&input.right[frame])};
#pragma GCC unroll 16
                for (int index = 0; index < kGroups; ++index) {
                    const int line = index * kLanes + lane;
                    // Any two rows of the matrix are unrelated mixes of all the lines.
                    if (line == 5) store(&output.left[frame], mixed[index]);
                    if (line == 10) store(&output.right[frame], mixed[index]);
                    const Vec side = sides[line % 2];
                    store(heads[index] + frame, (0x6A39 >> line & 1) != 0 ? mixed[index] + side : mixed[index] - side);
                }
            }
        }
    }

    float rate_;
    float scale_ = 1;
    bool resized_ = false;  ///< Since it started.
    std::array<Group, kGroups> groups_{};
    Lines lines_;
    Lines::Frames ages_{};   ///< Of each line's oldest tap in this tick,
    Lines::Frames pasts_{};  ///< and where that lies.
    Lines::Frames laps_{};
};

RUMORE_KERNEL_END
