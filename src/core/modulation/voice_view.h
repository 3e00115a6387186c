// One voice's modulation at one moment, for a display.
#pragma once

#include "core/modulation/parameters.h"
#include "rumore/parameters.h"

namespace rumore::modulation {

struct VoiceView {
    struct Target {
        ParameterIndex index = 0;
        float value = 0;  ///< In the parameter's own unit.
    };

    struct Modulator {
        Signal signal = None;
        float value = 0;
        float position = 0;  ///< See the live feed in docs/osc.md.
    };

    std::array<Target, kSlots> targets;
    std::size_t target_count = 0;
    std::array<Modulator, FirstMacro - FirstEnvelope> modulators;
    std::size_t modulator_count = 0;
};

}  // namespace rumore::modulation
