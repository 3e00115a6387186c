#pragma once

#include "core/dsp/phasor.h"
#include "core/sources/strip.h"

RUMORE_KERNEL_BEGIN

/// sin(2π · rate · t) with t counted from note-on, sampled in the middle of the tick.
struct Vibrato {
    Phasor phasor;

    HWY_INLINE Vec next(Vec hertz, const Strip::Pass& pass, float rate) {
        const Vec speed = hertz * (1 / rate);
        phasor.restart(pass.fresh, 0.0F, speed, pass.onset);
        return sin_turns(phasor.advance(speed).from + speed * (kTick / 2.0F));
    }
};

RUMORE_KERNEL_END
