#pragma once

#include "core/dsp/maths.h"

RUMORE_KERNEL_BEGIN

/// An oscillator this fast, in turns a frame, is too near Nyquist to be played.
inline constexpr float kTopSpeed = 0.495F;

/// The path of an oscillator's phase through one tick, in turns.
struct Sweep {
    Vec from;   ///< 0..1
    Vec to;     ///< 0..1
    Vec wraps;  ///< How often it passes 1 on the way.
    Vec speed;  ///< Turns a frame.
};

struct Phasor {
    Vec phase;
    Vec lost;  ///< To rounding in the last tick. Given back, it keeps the slowest rates exact.

    HWY_INLINE Sweep advance(Vec speed) {
        const Vec from = phase;
        const Vec distance = max(speed * float{kTick} + lost, 0.0F);
        const Vec end = from + distance;
        lost = distance - (end - from);
        const Vec wraps = floor(end);
        phase = end - wraps;
        return {from, phase, wraps, speed};
    }

    /// Moves `lanes` so that they pass `start` at frame `onset`.
    HWY_INLINE void restart(Mask lanes, Vec start, Vec speed, Vec onset) {
        phase = select(lanes, min(fraction(start - speed * onset), 0.99999994F), phase);
        lost = except(lanes, lost);
    }
};

RUMORE_KERNEL_END
