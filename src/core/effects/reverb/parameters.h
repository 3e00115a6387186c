#pragma once

#include "core/effects/mix_parameter.h"

namespace rumore::reverb {

inline constexpr std::array kRows{
    spec::amount("size", 0.5F, "Size of the room"),
    spec::real("decay", 0.1F, 30, 2, "s", "Time to fall by 60 dB"),
    spec::amount("damping", 0.4F, "How much sooner the treble dies"),
    spec::duration("predelay", 0.25F, 0, "Time before the reverb starts"),
    spec::real("low_cut", 20, 1000, 20, "Hz", "Keeps the bass below this out of the reverb; at 20 it is off"),
    kKeepDryRow,
    kMixRow,
};

inline constexpr std::array kTables{Table{"reverb", kRows}};

}  // namespace rumore::reverb
