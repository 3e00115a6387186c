#pragma once

#include "core/dsp/phasor.h"
#include "core/sources/strip.h"

RUMORE_KERNEL_BEGIN

/// depth · sin(2π · rate · t) with t counted from note-on, sampled in the middle of the tick.
struct Vibrato {
    Phasor phasor;

    HWY_INLINE Vec next(Vec hertz, Vec depth, const Strip::Pass& pass, float rate) {
        const Vec speed = hertz * (1 / rate);
        if (any(pass.fresh)) phasor.restart(pass.fresh, 0.0F, speed, pass.onset);
        const Vec phase = phasor.advance(speed).from;
        return any(depth != 0.0F) ? depth * sin_turns(phase + speed * (kTick / 2.0F)) : 0.0F;
    }
};

RUMORE_KERNEL_END
