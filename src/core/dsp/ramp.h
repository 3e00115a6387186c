// Parameter smoothing: linear interpolation from one tick's control value to the next.
#pragma once

#include "core/dsp/vector.h"

RUMORE_KERNEL_BEGIN

/// A value that moves by `step` each frame.
struct Line {
    Vec value;
    Vec step;

    HWY_INLINE Vec next() { return value += step; }
};

struct Ramp {
    Vec last;

    /// The line that ends on `target`. Lanes in `jump` start there.
    HWY_INLINE Line to(Vec target, Mask jump) {
        const Vec from = select(jump, target, last);
        last = target;
        return {from, (target - from) * (1.0F / kTick)};
    }
};

/// How far through a tick the end of `frame` is.
constexpr float progress(int frame) { return static_cast<float>(frame + 1) / kTick; }

RUMORE_KERNEL_END
