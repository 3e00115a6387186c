#pragma once

#include "core/sources/strip_parameters.h"

namespace rumore::atomic {

inline constexpr int kMaxSines = 4096;

enum class Mode : std::uint8_t { Atoms, Dice, Geiger, Cymbal, Grains };
inline constexpr auto kModes = names("atoms", "dice", "geiger", "cymbal", "grains");

enum class Distribution : std::uint8_t { Gaussian, Uniform, Binary };
inline constexpr auto kDistributions = names("gaussian", "uniform", "binary");

enum class Freeze : std::uint8_t { Off, Note, Time };
inline constexpr auto kFreezes = names("off", "note", "time");

inline constexpr std::array kRows{
    spec::choice("mode", kModes, Mode::Atoms,
                 "Gaussian atoms, random values, random pulses, steady sines, or grains of a sound"),
    spec::real("density", 0.1F, 48000, 200, "Hz", "Atoms, pulses or grains a second"),
    spec::real("sigma", 0.000002F, 0.25F, 0.002F, "s", "Time in which an atom falls from its peak to 1/e"),
    spec::amount("sigma_spread", 0, "Scatters sigma by up to two octaves either way"),
    spec::amount("amp_mean", 1, "Mean amplitude of an atom, pulse or sine"),
    spec::amount("amp_spread", 0, "Standard deviation of that amplitude"),
    spec::choice("distribution", kDistributions, Distribution::Gaussian, "Distribution of amplitudes and dice values"),
    spec::amount("phase_spread", 0, "Scatters the phase at an atom's centre by up to half a turn either way"),
    spec::real("low", 20, 20000, 20, "Hz", "Lowest frequency of an atom or sine"),
    spec::real("high", 20, 20000, 20000, "Hz", "Highest frequency of an atom or sine"),
    spec::integer("sines", 1, kMaxSines, 64, "Sines in the cymbal").with(Curve::Log),
    spec::real("time_harmonicity", 0, 64, 0, "", "Gathers onsets at multiples of the note's period").with(Curve::Cubic),
    spec::real("freq_harmonicity", 0, 64, 0, "", "Gathers frequencies at the note's harmonics").with(Curve::Cubic),
    spec::choice("freeze", kFreezes, Freeze::Off, "Repeats the noise at the note's period, or at `freeze_time`"),
    spec::real("freeze_time", 0.001F, 1, 0.05F, "s", "Period of the frozen noise when `freeze` is `time`"),
    spec::amount("width", 0, "Gives each event a random pan"),
    spec::amount("position", 0, "Where in the sound grains are read; in the input, how far back"),
    spec::amount("scatter", 0, "How far each grain strays from that place, up to the whole sound"),
    spec::real("scan", -4, 4, 0, "", "How fast that place moves; 1 is real time"),
};

inline constexpr std::array kTables{Table{"atomic", kStripRows}, Table{"atomic", kRows}};

}  // namespace rumore::atomic
