// Parameter smoothing: linear interpolation from one tick's control value to the next.
#pragma once

#include "core/dsp/vector.h"

RUMORE_KERNEL_BEGIN

/// A value that moves by `step` each frame.
struct Line {
    Vec value;
    Vec step;

    /// A loop that is also compiled for lines that stand still passes `Moving` on.
    template <bool Moving = true>
    HWY_INLINE Vec next() {
        return Moving ? value += step : value;
    }

    [[nodiscard]] HWY_INLINE bool moves() const { return any(step != 0.0F); }

    /// Calls `use(frame, value)` for each frame. Four sums take turns, since in so short a loop one would wait on
    /// itself.
    template <class Use>
    HWY_INLINE void each_frame(const Use& use) const {
        const Vec start = value;
        if (!moves()) {
#pragma GCC unroll 32
            for (int frame = 0; frame < kTick; ++frame) use(frame, start);
            return;
        }
        const Vec leap = 4.0F * step;
        std::array<Vec, 4> values{start + step, start + 2.0F * step, start + 3.0F * step, start + leap};
#pragma GCC unroll 32
        for (int frame = 0; frame < kTick; ++frame) {
            use(frame, values[frame % 4]);
            values[frame % 4] += leap;
        }
    }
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
