#pragma once

#include "core/dsp/maths.h"

RUMORE_KERNEL_BEGIN

/// An oscillator this fast, in cycles per frame, is too near Nyquist to be played.
inline constexpr float kTopSpeed = 0.495F;

/// The path of an oscillator's phase through one tick. Phases are in turns: one turn is one cycle.
struct Sweep {
    Vec from;   ///< 0..1
    Vec to;     ///< 0..1
    Vec wraps;  ///< How often it passes 1 on the way.
    Vec speed;  ///< The phase increment, in cycles per frame. `speed` means this in all kernels.
};

/// A phase accumulator.
struct Phasor {
    Vec phase;
    Vec rounding_error;  ///< Kahan compensation, which keeps the slowest rates exact.

    HWY_INLINE Sweep advance(Vec speed) {
        const Vec from = phase;
        const Vec distance = max(speed * float{kTick} + rounding_error, 0.0F);
        const Vec end = from + distance;
        rounding_error = distance - (end - from);
        const Vec wraps = floor(end);
        phase = end - wraps;
        return {from, phase, wraps, speed};
    }

    /// Moves `lanes` so that they pass `start` at frame `onset`.
    HWY_INLINE void restart(Mask lanes, Vec start, Vec speed, Vec onset) {
        phase = select(lanes, min(fraction(start - speed * onset), 0.99999994F), phase);
        rounding_error = except(lanes, rounding_error);
    }
};

RUMORE_KERNEL_END
