#pragma once

#include "core/parameters/sync.h"

namespace rumore::effects {

enum class Shape : std::uint8_t { Odd, Even, Cubic };
inline constexpr auto kShapes = names("odd", "even", "cubic");

inline constexpr Spec kMix = spec::amount("mix", 0, "From the dry signal to the effect alone; at 0 it is off");

inline constexpr std::array kDistortionRows{
    spec::choice("shape", kShapes, Shape::Odd, "One of Delia's two saturators, or the cloud's cubic"),
    spec::amount("amount", 0, "Strength of the distortion"),
    kMix,
};

inline constexpr std::array kDelayRows{
    spec::real("time", 0.001F, 2, 0.3F, "s", "Time between echoes"),
    spec::sync("Time between echoes as a note value, in place of `time`"),
    spec::real("feedback", 0, 0.98F, 0.4F, "", "Gain of each echo relative to the last"),
    spec::amount("damping", 0.2F, "How much duller each echo is than the last"),
    spec::toggle("pingpong", false, "Echoes take turns left and right"),
    kMix,
};

inline constexpr std::array kReverbRows{
    spec::amount("size", 0.5F, "Size of the room"),
    spec::real("decay", 0.1F, 30, 2, "s", "Time to fall by 60 dB"),
    spec::amount("damping", 0.4F, "How much sooner the treble dies"),
    kMix,
};

inline constexpr std::array kTables{Table{"distortion", kDistortionRows}, Table{"delay", kDelayRows},
                                    Table{"reverb", kReverbRows}};

}  // namespace rumore::effects
