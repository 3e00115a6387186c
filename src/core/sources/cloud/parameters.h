#pragma once

#include "core/sources/strip_parameters.h"

namespace rumore::cloud {

enum class Wave : std::uint8_t { Saw, Sine };
inline constexpr auto kWaves = names("saw", "sine");

enum class Phase : std::uint8_t { Random, Reset };
inline constexpr auto kPhases = names("random", "reset");

/// An oscillator's frequency over the note's, at full spread.
constexpr Spec ratio_row(std::string_view id, float initial) {
    return spec::real(id, 0.25F, 4, initial, "", "The oscillator's ratio to the note at full spread");
}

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
    ratio_row("ratio/1", 1),
    ratio_row("ratio/2", 1.25F),
    ratio_row("ratio/3", 0.8F),
    ratio_row("ratio/4", 1.5F),
    ratio_row("ratio/5", 0.66F),
    ratio_row("ratio/6", 1.75F),
    ratio_row("ratio/7", 0.57F),
    ratio_row("ratio/8", 2),
    ratio_row("ratio/9", 0.5F),
};

inline constexpr std::array kTables{Table{"cloud", kStripRows}, Table{"cloud", kRows}};

}  // namespace rumore::cloud
