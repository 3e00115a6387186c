#pragma once

#include "core/dsp/lanes.h"
#include "core/dsp/maths.h"
#include "core/effects/cubic_weights.h"
#include "core/effects/reverb/tick_line.h"

RUMORE_KERNEL_BEGIN

/// The reverb's sixteen slowly wandering lines, each with a low-pass, joined by a Hadamard matrix. Reading and
/// filtering have the lines in lanes, and the matrix has time there.
class ReverbLoops {
public:
    static constexpr int kLines = 16;
    static constexpr float kLargestScale = 3;

    explicit ReverbLoops(float rate) : rate_(rate) {
        for (const float seconds : kSeconds) lines_.emplace_back((seconds * kLargestScale + kWanderSeconds) * rate + 2);
    }

    /// Returns the share of the power that one trip keeps. With `jump`, the lengths do not glide.
    float tune(float scale, float decay, float damping, bool jump) {
        const float treble_cosine = std::cos(2 * kPi * std::min(kTrebleHertz / rate_, 0.4F));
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

    HWY_INLINE void prefetch() const {
        for (int line = 0; line < kLines; ++line) lines_[line].prefetch(oldest_age(line));
    }

    HWY_INLINE void process(const StereoRow& input, StereoRow& output) {
        Rows rows;
        for (int index = 0; index < kGroups; ++index) read(index, rows);
        mix_and_write(rows, input, output);
        for (int line = 0; line < kLines; ++line) lines_[line].advance(oldest_age(line));
    }

    void clear() {
        for (TickLine& line : lines_) line.clear();
        for (Group& group : groups_) group.damped = 0.0F;
    }

private:
    static constexpr int kGroups = kLines / kLanes;
    using Rows = std::array<Row, kLines>;
    using Weights = std::array<Vec, 4>;

    /// At size 0.5. Primes in tenths of a millisecond, so that no two lines share their resonances.
    static constexpr std::array<float, kLines> kSeconds{0.0233F, 0.0599F, 0.0353F, 0.0877F, 0.0277F, 0.0701F,
                                                        0.0431F, 0.0521F, 0.0811F, 0.0311F, 0.0557F, 0.0251F,
                                                        0.0647F, 0.0389F, 0.0757F, 0.0479F};
    static constexpr float kWanderSeconds = 0.00025F;
    static constexpr float kTrebleHertz = 4000;

    /// A line in each lane.
    struct Group {
        Vec length;
        Vec delay;   ///< As last read.
        Vec wander;  ///< Phase, 0..1.
        Vec gain;
        Vec pole;
        Vec damped;
    };

    [[nodiscard]] HWY_INLINE int oldest_age(int line) const {
        return static_cast<int>(groups_[line / kLanes].delay[line % kLanes]) + 2;
    }

    /// The pole of the one-pole low-pass whose gain is `gain` at the angle with this cosine.
    static Vec pole_for(Vec gain, float cosine) {
        const Vec power = min(gain * gain, 0.99999F);
        const Vec middle = (1.0F - power * cosine) / (1.0F - power);
        return only(power < 0.99999F, 1.0F / (middle + sqrt(middle * middle - 1.0F)));
    }

    HWY_INLINE void read(int index, Rows& rows) {
        Group& group = groups_[index];
        const int first_line = index * kLanes;
        const Vec hertz = 0.31F + 0.043F * (lane_numbers() + static_cast<float>(first_line));
        group.wander = fraction(group.wander + hertz * (kTick / rate_));
        const Vec x = 2.0F * group.wander - 1.0F;
        const Vec wanted = group.length + kWanderSeconds * rate_ * 4 * x * (1.0F - abs(x));
        constexpr float kFastest = TickLine::kFastestGrowth;
        const Vec from = group.delay;
        const Vec to = group.delay += clamp(wanted - from, -kFastest, kFastest);

        // The wandering is so slow that both ends of the tick can use the same four taps. A change of size is not.
        const auto weights = [&](Vec between) {
            Weights all = cubic_weights(between);
            for (Vec& weight : all) weight *= group.gain;
            return all;
        };
        Row* const out = &rows[first_line];
        if (!any(abs(to - from) > 0.125F)) [[likely]] {
            const Vec whole = floor(0.5F * (from + to));
            group.damped = filter(index, whole, weights(from - whole), weights(to - whole), group.damped, out);
            return;
        }
        const Weights silent{0.0F, 0.0F, 0.0F, 0.0F};
        std::array<Row, kLanes> rising;
        group.damped = filter(index, floor(from), weights(fraction(from)), silent, group.damped, out) +
                       filter(index, floor(to), silent, weights(fraction(to)), 0.0F, rising.data());
        for (int lane = 0; lane < kLanes; ++lane) {
            for (int frame = 0; frame < kTick; frame += kLanes) add_to(&out[lane][frame], load(&rising[lane][frame]));
        }
    }

    /// Reads a group's lines through four taps, whose weights move from `before` to `after`, and then through the
    /// low-pass, whose state it takes and returns.
    HWY_NOINLINE Vec filter(int index, Vec whole, const Weights& before, const Weights& after, Vec damped,
                            Row* out) const {
        // The weights move every other frame, which leaves its small error near half the rate.
        Weights weights;
        Weights steps;
        for (int tap = 0; tap < 4; ++tap) {
            steps[tap] = (after[tap] - before[tap]) * (2.0F / kTick);
            weights[tap] = before[tap] - 0.25F * steps[tap];
        }
        std::array<const float*, kLanes> pasts;
        std::array<Vec, 3> recent;
        const Bits ages = to_int(whole);
        for (int lane = 0; lane < kLanes; ++lane)
            pasts[lane] = lines_[index * kLanes + lane].past(static_cast<int>(ages[lane]) + 2);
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
#pragma GCC unroll 16
            for (int lane = 0; lane < kLanes; ++lane) store(&out[lane][frame], square[lane]);
        }
        return damped;
    }

    /// With the quarter that is in each line's gain, the matrix loses no energy.
    HWY_INLINE void mix_and_write(const Rows& rows, const StereoRow& input, StereoRow& output) {
        std::array<float*, kLines> heads;
        for (int line = 0; line < kLines; ++line) heads[line] = lines_[line].next().data();
        for (int frame = 0; frame < kTick; frame += kLanes) {
            std::array<Vec, kLines> mixed;
#pragma GCC unroll 16
            for (int line = 0; line < kLines; ++line) mixed[line] = load(&rows[line][frame]);
#pragma GCC unroll 4
            for (int span = 1; span < kLines; span *= 2) {
#pragma GCC unroll 16
                for (int line = 0; line < kLines; ++line) {
                    if ((line & span) != 0) continue;
                    const Vec other = mixed[line + span];
                    mixed[line + span] = mixed[line] - other;
                    mixed[line] += other;
                }
            }
            // Any two rows of the matrix are unrelated mixes of all the lines.
            store(&output.left[frame], mixed[5]);
            store(&output.right[frame], mixed[10]);
            const std::array sides{load(&input.left[frame]), load(&input.right[frame])};
#pragma GCC unroll 16
            for (int line = 0; line < kLines; ++line) {
                const Vec side = sides[line % 2];
                store(heads[line] + frame, (0x6A39 >> line & 1) != 0 ? mixed[line] + side : mixed[line] - side);
            }
        }
    }

    float rate_;
    std::array<Group, kGroups> groups_{};
    std::vector<TickLine> lines_;
};

RUMORE_KERNEL_END
