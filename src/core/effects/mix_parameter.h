#pragma once

#include "core/parameters/spec.h"

namespace rumore {

/// Every effect's table ends with this row.
inline constexpr Spec kMixRow = spec::amount("mix", 0, "From the dry signal to the effect alone; at 0 it is off");

}  // namespace rumore
