// A switch ahead of a filter makes a step in its input. The amplifier hides the moment itself, but a filter that rings
// would go on sounding the step. So it is cancelled here by an offset that dies away.
#pragma once

#include "core/voice/mix.h"
#include "core/voice/voices.h"

RUMORE_KERNEL_BEGIN

/// The state for one group of voices.
class StepRemover {
public:
    HWY_INLINE void process(const Voices& voices, Mix& mix) {
        const Mask fresh = skipped_ticks_.fresh(voices);
        if (voices.jumped || ticks_left_ > 0) [[unlikely]]
            cancel(voices, fresh, mix);
        for (int side = 0; side < 2; ++side) {
            const Vec* const frames = mix.blocks[std::min(side, mix.channels - 1)].data();
            expected_[side] =
                2.0F * voices_at(mix.layout, frames, kTick - 1) - voices_at(mix.layout, frames, kTick - 2);
        }
    }

private:
    static constexpr float kSeconds = 0.008F;

    /// Unlike Fold::get, it reads nothing beyond the frame's own vector.
    static HWY_INLINE Vec voices_at(Fold layout, const Vec* frames, int frame) {
        if (layout.flat()) return frames[frame];
        const int first = frame * layout.width();
        return permute(frames[first / kLanes], (lane_indices() + static_cast<std::uint32_t>(first)) & (kLanes - 1U));
    }

    void cancel(const Voices& voices, Mask fresh, Mix& mix) {
        mix.lay_out(Fold());
        if (voices.jumped) ticks_left_ = ticks_in(kSeconds, voices.tick.rate);
        for (int side = 0; side < 2; ++side) {
            Vec& offset = offsets_[side];
            if (voices.jumped)
                offset += step_into(mix.blocks[std::min(side, mix.channels - 1)], expected_[side] - offset);
            offset = except(fresh, offset);
        }
        for (int side = 0; side < 2; ++side) {
            Line line{offsets_[side], offsets_[side] * (-1.0F / static_cast<float>(kTick * ticks_left_))};
            offsets_[side] *= 1 - 1 / static_cast<float>(ticks_left_);
            if (side >= mix.channels) continue;
            for (Vec& x : mix.blocks[side]) x += line.next();
        }
        --ticks_left_;
    }

    /// A noise is all steps, so only what stands out from the block's own roughness counts.
    static Vec step_into(const Block& block, Vec expected) {
        Vec roughness = 0.0F;
        for (int frame = kTick / 2; frame < kTick; ++frame)
            roughness = max(roughness, abs(block[frame] - 2.0F * block[frame - 1] + block[frame - 2]));
        const Vec step = expected - block[0];
        return copy_sign(max(abs(step) - 2.0F * roughness, 0.0F), step);
    }

    SkippedTickDetector skipped_ticks_;
    std::array<Vec, 2> expected_;  ///< The next frame of each side, in a straight line from the last two.
    std::array<Vec, 2> offsets_;
    int ticks_left_;
};

RUMORE_KERNEL_END
