#pragma once

#include "core/dsp/ramp.h"

RUMORE_KERNEL_BEGIN

/// Removes the click at a switch: the discontinuity is cancelled by an offset that ramps to 0 in a few milliseconds.
class Declicker {
public:
    /// Call on every tick. A `fresh` lane has no earlier signal, and so no click.
    HWY_INLINE void apply(bool switched, Mask fresh, float rate, Block& block) {
        if (switched) {
            step_ = last_ - block.front();
            ticks_left_ = ticks_in(kSeconds, rate);
        }
        if (ticks_left_ > 0) {
            step_ = except(fresh, step_);
            const Vec release = step_ * (1 / static_cast<float>(kTick * ticks_left_--));
            for (Vec& x : block) x += step_ -= release;
        }
        last_ = block.back();
    }

private:
    static constexpr float kSeconds = 0.01F;

    Vec last_;
    Vec step_;
    int ticks_left_;
};

RUMORE_KERNEL_END
