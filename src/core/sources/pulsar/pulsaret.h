// One pulsaret of any wave and envelope, read from the wavetables with consecutive frames in the SIMD lanes.
#pragma once

#include "core/dsp/maths.h"
#include "core/sources/pulsar/wave_tables.h"

RUMORE_KERNEL_BEGIN

/// Times are in frames. Its shape is fixed at its onset.
struct Pulsaret {
    /// Its band limit makes it ring for this long before its start and after its end, unless its table is stretched.
    static constexpr float kRingingFrames = 16;

    /// Under this length the envelope widens the spectrum so much that the pulsaret is oversampled by 2.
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

    /// The decimation filter rings on after a cut.
    [[nodiscard]] bool ended() const { return age >= end + (oversampled ? kRingingFrames / 2 : 0); }
};

/// Renders one tick of the pulsaret.
void render_pulsaret(const Pulsaret& pulsaret, Row& row);

RUMORE_KERNEL_END
