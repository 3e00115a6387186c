#pragma once

#include "core/sources/strip_parameters.h"

namespace rumore::wind {

enum class Color : std::uint8_t { White, Pink, Brown };
inline constexpr auto kColors = names("white", "pink", "brown");

inline constexpr std::array kBankRows{
    spec::amount("level", 1, "Gain of this bank of five harmonics").others(0),
    spec::amount("taper", 0.5F, "Gain of each harmonic relative to the one below"),
    spec::real("vibrato_rate", 0.01F, 20, 5, "Hz", "Rate of the bank's vibrato"),
    spec::real("vibrato_depth", 0, 10, 0, "%", "Depth of the bank's vibrato").with(Curve::Cubic),
};

inline constexpr std::array kRows{
    spec::amount("noise/level", 0, "Gain of the breath noise"),
    spec::choice("noise/color", kColors, Color::White, "Slope of the noise: 0, -3 or -6 dB an octave"),
    spec::real("filter/frequency", 20, 20000, 1000, "Hz", "Centre of the band-pass"),
    spec::real("filter/bandwidth", 0.1F, 10, 2, "octaves", "Width of the band-pass"),
    spec::real("filter/gain", 0, 4, 1, "", "Gain after the band-pass"),
    spec::real("filter/smooth", 0.1F, 10, 1, "", "Where the centre's opening sweep ends, as a multiple of it"),
    spec::amount("filter/keytrack", 0, "How far the centre follows the key"),
};

inline constexpr std::array kTables{Table{"wind", kStripRows}, Table{"wind/{sine,saw,square}", kBankRows},
                                    Table{"wind", kRows}};

}  // namespace rumore::wind
