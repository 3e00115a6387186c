#pragma once

#include <span>

#include "core/dsp/tick.h"
#include "core/voice/settings.h"

namespace rumore {

/// A part's values for one tick, with gliding and modulation.
struct PartControls {
    const Tick& tick;
    const Settings& settings;
    std::span<const float> values;
    bool jumped = false;  ///< A switch in the modulation may have made the values jump.

    float operator[](Knob knob) const { return values[knob.index]; }
};

}  // namespace rumore
