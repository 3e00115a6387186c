#pragma once

#include "core/parameters/spec.h"

namespace rumore {

/// What every source has.
inline constexpr std::array kStripRows{
    spec::amount("level", 0, "Linear gain; at 0 the source is off"),
    spec::real("pan", -1, 1, 0, "", "Constant-power pan"),
    spec::integer("octave", -12, 4, 0, "Octaves of transposition, down to rhythm"),
    spec::tune(),
    spec::fine(),
    spec::amount("keytrack", 1, "How far the pitch follows the key; 0 holds it at key 69"),
};

inline constexpr std::array kOversampling{1, 2, 4};

}  // namespace rumore
