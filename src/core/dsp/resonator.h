#pragma once

#include "core/dsp/maths.h"

RUMORE_KERNEL_BEGIN

/// A sine for a multiply and two adds a frame. Keeping the last change, and not the last value, holds the pitch
/// exact down to the lowest frequencies and the amplitude steady for ever.
struct Resonator {
    Vec value;
    Vec change;
    Vec stiffness;

    /// amplitude · cos(2π (phase + speed · frame)), for a speed in 0..½.
    static HWY_INLINE Resonator cosine(Vec phase, Vec speed, Vec amplitude) {
        const Vec chord = 2.0F * sin_quarter(0.5F * speed);
        return {amplitude * cos_turns(phase), amplitude * chord * cos_turns(phase - 0.5F * speed + 0.25F),
                chord * chord};
    }

    HWY_INLINE Vec next() {
        const Vec now = value;
        change -= stiffness * value;
        value += change;
        return now;
    }
};

RUMORE_KERNEL_END
