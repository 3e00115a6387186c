#pragma once

#include "core/effects/reverb/tick_lines.h"

RUMORE_KERNEL_BEGIN

/// Four all-passes in series on each side, which smear each attack.
class Diffusers {
public:
    explicit Diffusers(float rate) : delays_(delays_at(rate)), lines_(delays_) {}

    HWY_INLINE void prefetch() const { lines_.prefetch(lines_.pasts(delays_)); }

    HWY_INLINE void process(StereoRow& audio) {
        const Lines::Frames pasts = lines_.pasts(delays_);
        diffuse(audio.left, pasts, 0);
        diffuse(audio.right, pasts, kStages);
        lines_.advance(delays_);
    }

    void clear() { lines_.clear(); }

private:
    static constexpr int kStages = 4;
    using Lines = TickLines<2 * kStages>;

    static Lines::Frames delays_at(float rate) {
        // Left, then right.
        constexpr std::array kSeconds{0.0047F, 0.0073F, 0.0107F, 0.0151F, 0.0053F, 0.0067F, 0.0113F, 0.0139F};
        Lines::Frames delays{};
        for (int line = 0; line < 2 * kStages; ++line)
            delays[line] = static_cast<int>(std::lround(kSeconds[line] * rate));
        return delays;
    }

    HWY_INLINE void diffuse(Row& row, const Lines::Frames& places, int first) {
        constexpr float kDiffusion = 0.6F;
        std::array<const float*, kStages> pasts;
        std::array<float*, kStages> heads;
        for (int stage = 0; stage < kStages; ++stage) {
            pasts[stage] = lines_.at(places[first + stage]);
            heads[stage] = lines_.next(first + stage);
        }
#pragma GCC unroll 2
        for (int frame = 0; frame < kTick; frame += kLanes) {
            Vec signal = load(&row[frame]);
#pragma GCC unroll 4
            for (int stage = 0; stage < kStages; ++stage) {
                const Vec past = load(pasts[stage] + frame);
                const Vec stored = signal + kDiffusion * past;
                store(heads[stage] + frame, stored);
                signal = past - kDiffusion * stored;
            }
            store(&row[frame], signal);
        }
    }

    Lines::Frames delays_;
    Lines lines_;
};

RUMORE_KERNEL_END
