// One pulsaret of any wave and envelope, drawn from the tables with time in lanes.
#pragma once

#include "core/dsp/maths.h"
#include "core/sources/pulsar/wave_tables.h"

RUMORE_KERNEL_BEGIN

/// Times are in frames. It keeps the shape that it was born with.
struct Pulsaret {
    /// Its band limit makes it ring for this long before its start and after its end, unless its table is stretched.
    static constexpr float kRing = 16;

    /// Under this length an envelope spreads the wave so far that it is drawn at twice the rate.
    static constexpr float kShort = 14;

    const pulsar::WaveTable* table;
    float age;    ///< At the start of the tick; below 0 before its onset.
    float speed;  ///< One over its length.
    float end;    ///< The age at which it is over.
    float fade;   ///< How long it fades before `end`, if it is cut; otherwise 0.
    std::array<float, 2> gains;
    std::uint8_t lane;
    std::uint8_t cycles;
    std::uint8_t harmonics;  ///< 0 unless the wave is `pulse`.
    pulsar::Envelope envelope;
    bool oversampled;

    /// The filter that halves the rate outlasts a cut.
    [[nodiscard]] bool over() const { return age >= end + (oversampled ? kRing / 2 : 0); }
};

/// Draws a tick of it.
void draw_pulsaret(const Pulsaret& pulsaret, Row& row);

RUMORE_KERNEL_END
