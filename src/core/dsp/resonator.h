#pragma once

#include "core/dsp/maths.h"

RUMORE_KERNEL_BEGIN

/// A recursive sine oscillator in Reinsch's form: a multiply and two adds per frame. Storing the first difference, and
/// not the previous value, keeps the pitch exact at the lowest frequencies and the amplitude stable.
struct Resonator {
    Vec value;
    Vec difference;
    Vec coefficient;

    /// amplitude · cos(2π (phase + speed · frame)), for a speed in 0..½.
    static HWY_INLINE Resonator cosine(Vec phase, Vec speed, Vec amplitude) {
        const Vec chord = 2.0F * sin_quarter(0.5F * speed);
        return {amplitude * cos_turns(phase), amplitude * chord * cos_turns(phase - 0.5F * speed + 0.25F),
                chord * chord};
    }

    HWY_INLINE Vec next() {
        const Vec now = value;
        difference -= coefficient * value;
        value += difference;
        return now;
    }
};

RUMORE_KERNEL_END
