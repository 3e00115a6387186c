#pragma once

#include "core/effects/mix_parameter.h"
#include "core/parameters/sync.h"

namespace rumore::delay {

inline constexpr std::array kRows{
    spec::real("time", 0.001F, 2, 0.3F, "s", "Time between echoes"),
    spec::sync("Time between echoes as a note value, in place of `time`"),
    spec::real("feedback", 0, 0.98F, 0.4F, "", "Gain of each echo relative to the last"),
    spec::amount("damping", 0.2F, "How much duller each echo is than the last"),
    spec::toggle("pingpong", false, "Echoes take turns left and right"),
    kKeepDryRow,
    kMixRow,
};

inline constexpr std::array kTables{Table{"delay", kRows}};

}  // namespace rumore::delay
