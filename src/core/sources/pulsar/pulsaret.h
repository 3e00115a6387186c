// One pulsaret of any wave and envelope, read from the wavetables with consecutive frames in the SIMD lanes.
#pragma once

#include "core/sources/pulsar/shape_tables.h"

RUMORE_KERNEL_BEGIN

/// Times are in frames. Its shape is fixed at its onset.
struct Pulsaret {
    /// Its band limit makes it ring for this long before its start and after its end, unless its table is stretched.
    static constexpr float kRingingFrames = 16;

    float age;       ///< At the start of the tick; below 0 before its onset.
    float speed;     ///< One over its length.
    float end;       ///< The age at which it is over.
    float fade;      ///< How long it fades before `end`, if it is cut; otherwise 0.
    float fm_depth;  ///< The phase's greatest deviation, in cycles.
    float fm_ratio;
    std::array<float, 2> gains;
    PulsaretShape shape;
    std::uint8_t lane;

    /// Makes it go on from the same point, `ratio` times as fast.
    void speed_up(float ratio) {
        const float tail = end - 1 / speed;
        speed *= ratio;
        age /= ratio;
        // The ringing after an uncut pulsaret does not get shorter with it.
        end = fade > 0 ? end / ratio : 1 / speed + std::max(std::min(tail, tail / ratio), kRingingFrames);
        fade /= ratio;
    }
};

/// Renders one tick of the pulsaret.
void render_pulsaret(const Pulsaret& pulsaret, ShapeTables& tables, Row& row);

RUMORE_KERNEL_END
