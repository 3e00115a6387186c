#pragma once

#include "core/effects/mix_parameter.h"

namespace rumore::chorus {

enum class Mode : std::uint8_t { Chorus, Ensemble, Flanger, Phaser };
inline constexpr auto kModes = names("chorus", "ensemble", "flanger", "phaser");

inline constexpr std::array kRows{
    spec::choice("mode", kModes, Mode::Chorus,
                 "One moving delay, three of them, a very short one, or moving all-passes"),
    spec::real("rate", 0.01F, 10, 0.5F, "Hz", "Sweeps a second"),
    spec::amount("depth", 0.5F, "Reach of the sweep"),
    spec::real("feedback", -0.95F, 0.95F, 0, "", "Sharpens the peaks; below 0 they move to where the notches were"),
    kMixRow,
};

inline constexpr std::array kTables{Table{"chorus", kRows}};

}  // namespace rumore::chorus
