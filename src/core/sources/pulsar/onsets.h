#pragma once

#include "core/dsp/vector.h"

RUMORE_KERNEL_BEGIN

/// Pulsarets that one train may have sounding in a group of voices. In each voice 17 may overlap, and at the top
/// pitches as many again start within a tick and its margins.
inline constexpr int kMaxPulsarets = 48 * kLanes;

/// The next pulsaret of each voice. Times are in frames.
struct Onsets {
    Vec age;     ///< At the start of the tick; below 0 before the onset.
    Vec speed;   ///< One over the length.
    Vec cycles;  ///< Of the wave.
    Vec left;
    Vec right;
};

RUMORE_KERNEL_END
