#pragma once

#include "core/parameters/sync.h"

namespace rumore::engine {

inline constexpr int kMostVoices = 1024;
inline constexpr int kSequencerSteps = 32;

enum class VoiceMode : std::uint8_t { Poly, Mono, Legato };
inline constexpr auto kVoiceModes = names("poly", "mono", "legato");

enum class FilterRouting : std::uint8_t { Serial, Parallel };
inline constexpr auto kFilterRoutings = names("serial", "parallel");

enum class FilterType : std::uint8_t { Off, Lowpass, Bandpass, Highpass, Notch, Ladder, Comb, Tube };
inline constexpr auto kFilterTypes = names("off", "lowpass", "bandpass", "highpass", "notch", "ladder", "comb", "tube");
inline constexpr std::array kSlopes{12, 24};

enum class Trigger : std::uint8_t { Manual, Key };
inline constexpr auto kTriggers = names("manual", "key");

inline constexpr std::array kVoiceRows{
    spec::choice("mode", kVoiceModes, VoiceMode::Poly, "`mono` strikes every note; `legato` joins those that overlap"),
    spec::integer("polyphony", 1, kMostVoices, kMostVoices, "Most voices for this part").fixed(),
    spec::real("level", 0, 2, 1, "", "Gain of the voice"),
    spec::real("pan", -1, 1, 0, "", "Constant-power pan"),
    spec::tune(),
    spec::fine(),
    spec::duration("glide", 5, 0, "Time to slide from the last note's pitch"),
    spec::real("bend_range", 0, 48, 2, "semitones", "Reach of the pitch wheel"),
    spec::amount("velocity", 1, "How much the velocity sets the gain"),
    spec::choice("filter_routing", kFilterRoutings, FilterRouting::Serial, "Filter 2 after filter 1, or added to it"),
};

inline constexpr std::array kFilterRows{
    spec::choice("type", kFilterTypes, FilterType::Off, "Response of the filter"),
    spec::one_of("slope", kSlopes, 24, "Decibels an octave"),
    spec::real("cutoff", 20, 20000, 2000, "Hz", "Corner or centre; the pitch of a comb or tube"),
    spec::amount("resonance", 0,
                 "From Butterworth to a peak of 24 dB; at 1 a ladder oscillates, and a comb rings for 20 s"),
    spec::amount("keytrack", 0, "How far the cutoff follows the key"),
    spec::amount("drive", 0, "Saturation inside the filter, which also holds down the resonance"),
    spec::real("gain", -24, 36, 0, "dB", "Gain after the filter"),
    spec::amount("damping", 0.3F, "How much sooner the treble dies in a comb or tube"),
};

inline constexpr std::array kSequencerRows{
    spec::integer("length", 1, kSequencerSteps, 5, "Steps before it repeats").fixed(),
    spec::real("interval", 0.01F, 4, 0.5F, "s", "Length of a step").fixed(),
    spec::sync("Length of a step as a note value, in place of `interval`"),
    spec::amount("gate", 0.8F, "Share of a step for which its key is down").fixed(),
    spec::choice("trigger", kTriggers, Trigger::Manual, "Runs on `/seq/run`, or from a held key, transposed to it"),
};

inline constexpr std::array kSequencerStepRows{
    spec::integer("key", 0, 127, 69, "The step's key").fixed(),
    spec::integer("velocity", 0, 127, 100, "The step's velocity; 0 is a rest").fixed(),
};

inline constexpr std::array kTables{Table{"voice", kVoiceRows}, Table{"filter/{2}", kFilterRows},
                                    Table{"seq", kSequencerRows}, Table{"seq/step/{32}", kSequencerStepRows}};

}  // namespace rumore::engine
