#pragma once

#include "core/parameters/spec.h"

namespace rumore {

/// An effect that is mixed with the dry signal has this row. One without it is on while any of its gains is not 0 dB.
inline constexpr Spec kMixRow = spec::amount("mix", 0, "From the dry signal to the effect alone; at 0 it is off");

inline constexpr Spec kKeepDryRow =
    spec::toggle("keep_dry", false, "The dry signal stays at full level, and `mix` only adds the effect");

}  // namespace rumore
