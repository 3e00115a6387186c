// One pulsaret, rendered with time in lanes.
#pragma once

#include "dsp/maths.h"
#include "sources/pulsar/wave_tables.h"

RUMORE_KERNEL_BEGIN

/// A band-limited pulsaret rings for up to this many frames before its start and after its end.
inline constexpr float kPulsaretMargin = 16;

/// Times are in frames. It keeps the shape that it was born with.
struct Pulsaret {
    float age;    ///< At the start of the tick; below 0 before its onset.
    float speed;  ///< One over its length.
    float end;    ///< The age at which it is over.
    float fade;   ///< How long it fades before `end`, if it is cut; otherwise 0.
    std::array<float, 2> gains;
    const pulsar::WaveTable* table;  ///< Null if it is smooth enough to need no band limit.
    std::uint8_t lane;
    std::uint8_t cycles;
    std::uint8_t harmonics;  ///< 0 unless the wave is `pulse`.
    pulsar::Envelope envelope;
};

/// sin(2πx) · sin²(πx) for x in 0..1, and 0 outside: the default pulsaret, within 2e-5.
HWY_INLINE Vec hann_sine(Vec x) {
    const Vec u = 2.0F * x - 1.0F;
    const Vec z = u * u;
    const Vec closing = max(1.0F - z, 0.0F);
    return (u * closing) * (closing * closing) * polynomial(z, -3.14135759F, 3.48754309F, -1.71709111F, 0.415075901F);
}

/// A tick of any pulsaret.
void draw_pulsaret(const Pulsaret& pulsaret, Row& row);

RUMORE_KERNEL_END
