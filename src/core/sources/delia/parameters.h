#pragma once

#include "core/sources/strip_parameters.h"

namespace rumore::delia {

enum class Feed : std::uint8_t { Noise, External };
inline constexpr auto kFeeds = names("noise", "external");

enum class Resample : std::uint8_t { Off, Time, Note };
inline constexpr auto kResamples = names("off", "time", "note");

enum class Filter : std::uint8_t { None, Lowpass, Bandpass, Highpass };
inline constexpr auto kFilters = names("none", "lowpass", "bandpass", "highpass");

enum class Shape : std::uint8_t { Odd, Even };
inline constexpr auto kShapes = names("odd", "even");

enum class Input : std::uint8_t { Audio, Voice };
inline constexpr auto kInputs = names("audio", "voice");

inline constexpr std::array kOscillatorRows{
    spec::amount("level", 1, "Gain in the mixer; at 0 it still feeds the ring and oscillator 2").others(0),
    spec::choice("source", kFeeds, Feed::Noise, "External is `delia/input` for oscillator 1, and oscillator 1 for 2"),
    spec::tune(),
    spec::fine(),
    spec::amount("tuned", 0, "Moves the one-pole low-pass from 20 kHz down to the pitch"),
    spec::choice("resample", kResamples, Resample::Off, "The clock of the sample-and-hold"),
    spec::real("resample_time", 0.00005F, 2, 0.1F, "s", "Period of the sample-and-hold in `time` mode"),
    spec::integer("bits", 1, 24, 24, "Resolution of the quantiser; 24 is off"),
    spec::choice("filter", kFilters, Filter::Bandpass, "The 24 dB filter at the pitch"),
    spec::amount("resonance", 0.7F, "Q of each of the filter's two stages, from 0.707 to 362"),
    spec::choice("shape", kShapes, Shape::Odd, "The saturator adds odd harmonics, or even ones too"),
    spec::amount("saturation", 0, "Strength of the saturator"),
};

inline constexpr std::array kRows{
    spec::amount("ring", 0, "Gain of the two oscillators' product"),
    spec::choice("input", kInputs, Input::Audio, "The external signal: the sound card, or this voice's other sources"),
    spec::one_of("oversample", kOversampling, 1, "Oversampling around the saturators"),
};

inline constexpr std::array kTables{Table{"delia", kStripRows}, Table{"delia/osc/{2}", kOscillatorRows},
                                    Table{"delia", kRows}};

}  // namespace rumore::delia
