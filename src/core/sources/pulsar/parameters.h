#pragma once

#include "core/sources/strip_parameters.h"

namespace rumore::pulsar {

inline constexpr int kTrains = 4;
inline constexpr int kPatternSteps = 8;

enum class Wave : std::uint8_t { Sine, Pulse, Saw, Square, Triangle, Db2, Db5, Bior35, Cosmic, Sound };
inline constexpr auto kWaves =
    names("sine", "pulse", "saw", "square", "triangle", "db2", "db5", "bior3.5", "cosmic", "sound");

enum class Envelope : std::uint8_t {
    Rect,
    Hann,
    Hann2,
    Gauss,
    Sine,
    LinearAttack,
    LinearDecay,
    ExpAttack,
    ExpDecay,
    Sound
};
inline constexpr auto kEnvelopes = names("rect", "hann", "hann2", "gauss", "sine", "linear_attack", "linear_decay",
                                         "exp_attack", "exp_decay", "sound");

enum class Overflow : std::uint8_t { Scale, Cut };
inline constexpr auto kOverflows = names("scale", "cut");

inline constexpr std::array kRows{
    spec::real("formant", 1, 20000, 800, "Hz", "One over the pulsaret's length"),
    spec::amount("hybrid", 1, "From a plain oscillator at 0 to a fixed formant at 1"),
    spec::choice("wave", kWaves, Wave::Sine, "The pulsaret's wave"),
    spec::integer("cycles", 1, 16, 1, "Repeats of the wave in a pulsaret"),
    spec::integer("harmonics", 1, 32, 6, "Harmonics in the `pulse` wave"),
    spec::choice("envelope", kEnvelopes, Envelope::Hann, "The pulsaret's envelope"),
    spec::amount("position", 0, "Where in their sounds the wave and the envelope are taken"),
    spec::amount("width", 0, "Pulsarets take turns left and right; above 0.5 the other side is inverted"),
    spec::real("phase", 0, 360, 0, "degrees", "Delay of every second pulsaret; 360 is a whole period"),
    spec::integer("overlap_limit", 0, 16, 8, "A pulsaret lasts at most this many periods, plus one"),
    spec::choice("overflow", kOverflows, Overflow::Scale, "Shrink a pulsaret that is too long, or end it"),
    spec::amount("fade", 0.1F, "Length of the cut's fade, in periods"),
    spec::integer("burst", 1, 32, 1, "Pulsarets that sound between rests"),
    spec::integer("rest", 0, 32, 0, "Pulsarets masked after each burst"),
    spec::amount("probability", 1, "Chance that a pulsaret sounds"),
    spec::toggle("channel_mask", false, "What a mask would mute goes right, and the rest left"),
    spec::integer("pattern_length", 1, kPatternSteps, kPatternSteps, "Steps in the microsequencer"),
    spec::toggle("pattern/{8}", true, "Whether this step of the microsequencer sounds"),
    spec::amount("jitter/formant", 0, "Moves each pulsaret's formant at random, by up to an octave either way"),
    spec::amount("jitter/level", 0, "Turns each pulsaret down at random, as far as silence"),
    spec::amount("jitter/pan", 0, "Pans each pulsaret at random, as far as the sides"),
    spec::amount("jitter/time", 0, "Delays each pulsaret at random, by up to a period"),
    spec::amount("fm/amount", 0, "Frequency modulation inside the pulsaret; 1 moves the phase by a cycle either way"),
    spec::real("fm/ratio", 0.25F, 16, 1, "", "The modulator's frequency over the wave's"),
};

inline constexpr std::array kTables{Table{"pulsar/{4}", kStripRows}, Table{"pulsar/{4}", kRows}};

}  // namespace rumore::pulsar
