#pragma once

#include "dsp/maths.h"

RUMORE_KERNEL_BEGIN

/// The path of an oscillator's phase through one tick, in turns.
struct Sweep {
    Vec from;   ///< 0..1
    Vec to;     ///< 0..1
    Vec wraps;  ///< How often it passes 1 on the way.
    Vec speed;  ///< Turns a frame.

    /// The path of the wave at `multiple` times the frequency, `shift` turns ahead. Derived from the same end points,
    /// so it stays locked to this one and never miscounts a wrap.
    [[nodiscard]] HWY_INLINE Sweep harmonic(float multiple, float shift) const {
        const Vec start = from * multiple + shift;
        const Vec end = to * multiple + shift;
        return {fraction(start), fraction(end), wraps * multiple + floor(end) - floor(start), speed * multiple};
    }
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
