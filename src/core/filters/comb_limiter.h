#pragma once

#include "core/dsp/ramp.h"
#include "core/filters/controls.h"

RUMORE_KERNEL_BEGIN

/// Turns a comb's loop down by its peak over a whole period. Bending the wave itself would make harmonics that the loop
/// then keeps, until a sine in tune with it came out square.
class CombLimiter {
public:
    void clear(Mask lanes) {
        for (Vec* state : {&peak_, &last_peak_, &frames_}) *state = except(lanes, *state);
    }

    /// The gain through the coming tick. The ceiling is 1 / `hardness`, and a `trip` round the loop is in frames.
    Line gain(Vec hardness, Vec trip, Mask fresh) {
        const Vec level = max(max(peak_, last_peak_) * hardness, 0.5F);
        // A short loop meets the same gain many times before the next tick can change it.
        return gain_.to(mix(1.0F, soft_limit(level) / level, min(trip * (1.0F / kTick), 1.0F)), fresh);
    }

    /// Call after each tick.
    void measure(Vec peak, Vec trip) {
        const Mask full = frames_ >= trip;
        last_peak_ = select(full, peak_, last_peak_);
        peak_ = max(except(full, peak_), peak);
        frames_ = except(full, frames_) + float{kTick};
    }

private:
    Vec peak_;       ///< Of the last `frames_`.
    Vec last_peak_;  ///< Of the trip before those.
    Vec frames_;
    Ramp gain_;
};

RUMORE_KERNEL_END
