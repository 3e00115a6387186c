#pragma once

#include "core/parameters/sync.h"

namespace rumore::modulation {

inline constexpr int kEnvelopes = 8;
inline constexpr int kLfos = 8;
inline constexpr int kStepLanes = 4;
inline constexpr int kSteps = 16;
inline constexpr int kMacros = 8;
inline constexpr int kSlots = 32;

/// What a slot can read, in the order of kSources. The slots' own amounts follow, since they can be modulated too.
enum Signal : std::uint8_t {
    None,
    FirstEnvelope,
    FirstLfo = FirstEnvelope + kEnvelopes,
    FirstSteps = FirstLfo + kLfos,
    FirstMacro = FirstSteps + kStepLanes,
    Velocity = FirstMacro + kMacros,
    Key,
    Wheel,
    Breath,
    Expression,
    Pressure,
    Timbre,
    Bend,
    Random,
    Input,
    ReleaseVelocity,
    FirstAmount,
    SignalCount = FirstAmount + kSlots,
};

inline constexpr auto kSources =
    names("none", "env/1", "env/2", "env/3", "env/4", "env/5", "env/6", "env/7", "env/8", "lfo/1", "lfo/2", "lfo/3",
          "lfo/4", "lfo/5", "lfo/6", "lfo/7", "lfo/8", "steps/1", "steps/2", "steps/3", "steps/4", "macro/1", "macro/2",
          "macro/3", "macro/4", "macro/5", "macro/6", "macro/7", "macro/8", "velocity", "key", "wheel", "breath",
          "expression", "pressure", "timbre", "bend", "random", "input", "release_velocity");
static_assert(kSources.size() == FirstAmount);

enum class EnvelopeMode : std::uint8_t { Gate, Timed, Loop };
inline constexpr auto kEnvelopeModes = names("gate", "timed", "loop");

enum class EnvelopeFall : std::uint8_t { Curve, Exponential };
inline constexpr auto kEnvelopeFalls = names("curve", "exponential");

enum class LfoWave : std::uint8_t { Sine, Triangle, Saw, Square, Held, Drift };
inline constexpr auto kLfoWaves = names("sine", "triangle", "saw", "square", "random", "drift");

inline constexpr std::array kEnvelopeRows{
    spec::duration("attack", 30, 0.005F, "Time from `start` to `peak`"),
    spec::duration("decay", 30, 0.1F, "Time from `peak` to `sustain`"),
    spec::duration("hold", 30, 0, "If not 0, the time from `sustain` on to `hold_level`"),
    spec::duration("release", 30, 0.1F, "Time to `end` once the key is up"),
    spec::amount("start", 0, "Level at note-on"),
    spec::amount("peak", 1, "Level after the attack"),
    spec::amount("sustain", 1, "Level after the decay"),
    spec::amount("hold_level", 1, "Level after the hold"),
    spec::amount("end", 0, "Level after the release"),
    spec::real("curve", -1, 1, 0, "", "Above 0 each stage starts fast, below 0 slowly"),
    spec::choice("mode", kEnvelopeModes, EnvelopeMode::Gate,
                 "After the hold: wait for the key, release, or start again"),
    spec::choice("fall", kEnvelopeFalls, EnvelopeFall::Curve,
                 "Decay and release follow `curve`, or fall 60 dB in their time as a struck string does"),
    spec::real("attack_curve", -1, 1, 0, "", "Added to `curve` for the attack alone"),
};

inline constexpr Spec kRetrigger = spec::toggle("retrigger", true, "Each note has its own; if not, the part has one");

inline constexpr std::array kLfoRows{
    spec::choice("wave", kLfoWaves, LfoWave::Sine, "Shape; `random` holds a value for each cycle, `drift` is smooth"),
    spec::real("rate", 0.01F, 100, 1, "Hz", "Cycles a second"),
    spec::sync("Length of a cycle as a note value, in place of `rate`"),
    spec::amount("phase", 0, "Where in its cycle it starts"),
    kRetrigger,
    spec::duration("fade", 10, 0, "Time to reach full depth after note-on"),
    spec::amount("smooth", 0, "Rounds the steps of `saw`, `square` and `random`, over up to half a cycle"),
    spec::toggle("unipolar", false, "Runs from 0 to 1, in place of -1 to 1"),
    spec::toggle("once", false, "Runs for one cycle from each note-on, then holds"),
};

inline constexpr std::array kStepRows{
    spec::real("rate", 0.1F, 100, 4, "Hz", "Steps a second"),
    spec::sync("Length of a step as a note value, in place of `rate`"),
    kRetrigger,
    spec::integer("length", 1, kSteps, kSteps, "Steps before it repeats"),
    spec::amount("smooth", 0, "Share of each step spent gliding from the one before"),
    spec::real("value/{16}", -1, 1, 0, "", "The step's value"),
};

inline constexpr std::array kMacroRows{spec::amount("{8}", 0, "A free control, for slots to route")};

inline constexpr std::array kSlotRows{
    spec::choice("source", kSources, None, "What modulates"),
    spec::target("target", "The parameter that it moves"),
    spec::real("amount", -1, 1, 0, "", "How far, as a share of the target's control").with(Curve::MirroredCubic),
    spec::choice("via", kSources, None, "A second source that scales the first"),
};

inline constexpr std::array kTables{Table{"env/{8}", kEnvelopeRows}, Table{"lfo/{8}", kLfoRows},
                                    Table{"steps/{4}", kStepRows}, Table{"macro", kMacroRows},
                                    Table{"mod/{32}", kSlotRows}};

}  // namespace rumore::modulation
