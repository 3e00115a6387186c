#pragma once

#include "core/sources/strip_parameters.h"

namespace rumore::cloud {

enum class Wave : std::uint8_t { Saw, Sine };
inline constexpr auto kWaves = names("saw", "sine");

enum class Phase : std::uint8_t { Random, Reset };
inline constexpr auto kPhases = names("random", "reset");

inline constexpr std::array kRows{
    spec::choice("wave", kWaves, Wave::Saw, "Wave of the nine oscillators"),
    spec::amount("spread", 0.02F, "Detuning, from unison to a chord two octaves wide"),
    spec::amount("lfo_amount", 0, "Depth of the pitch LFO"),
    spec::real("lfo_rate", 0.01F, 20, 1, "Hz", "Rate of the pitch LFO"),
    spec::real("drive", 0.01F, 10, 1, "", "Gain into the cubic shaper; 0.01 is clean"),
    spec::one_of("oversample", kOversampling, 1, "Oversampling around the shaper"),
    spec::toggle("filter", false, "The elliptic low-pass"),
    spec::real("cutoff", 20, 20000, 5000, "Hz", "Edge of the low-pass's pass band"),
    spec::choice("phase", kPhases, Phase::Random, "The oscillators' phases at note-on"),
    spec::amount("width", 0, "Spreads the nine across the stereo field"),
};

inline constexpr std::array kTables{Table{"cloud", kStripRows}, Table{"cloud", kRows}};

}  // namespace rumore::cloud
