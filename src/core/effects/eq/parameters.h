#pragma once

#include "core/parameters/spec.h"

namespace rumore::eq {

inline constexpr std::array kRows{
    spec::real("low", -18, 18, 0, "dB", "Gain of the low shelf; with all three gains at 0 the equaliser is off"),
    spec::real("low_frequency", 20, 20000, 120, "Hz", "Where the low shelf has half of its gain"),
    spec::real("mid", -18, 18, 0, "dB", "Gain of the bell"),
    spec::real("mid_frequency", 20, 20000, 1000, "Hz", "Centre of the bell"),
    spec::real("mid_q", 0.2F, 10, 0.7F, "", "Narrowness of the bell"),
    spec::real("high", -18, 18, 0, "dB", "Gain of the high shelf"),
    spec::real("high_frequency", 20, 20000, 6000, "Hz", "Where the high shelf has half of its gain"),
};

inline constexpr std::array kTables{Table{"eq", kRows}};

}  // namespace rumore::eq
