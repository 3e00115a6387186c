#pragma once

#include "dsp/maths.h"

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

    /// Changes the frequency of a sine of amplitude 1, and keeps its phase.
    HWY_INLINE void retune(Vec speed) {
        const Vec other = square(2.0F * sin_quarter(0.5F * speed));
        const Vec side = change - 0.5F * stiffness * value;
        const Vec quadrature = side / sqrt(stiffness * (1.0F - 0.25F * stiffness));
        // Rounding would otherwise add up over many retunings.
        const Vec correction = 1.0F / sqrt(square(value) + square(quadrature));
        value *= correction;
        change = correction * quadrature * sqrt(other * (1.0F - 0.25F * other)) + 0.5F * other * value;
        stiffness = other;
    }
};

RUMORE_KERNEL_END
