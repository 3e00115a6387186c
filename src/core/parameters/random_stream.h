#pragma once

#include <cstdint>

#include "core/parameters/scope.h"

namespace rumore {

/// The number of a parameter's stream of random numbers. It stays the same when parameters are added, so that a saved
/// patch and a seed go on giving the same noise.
std::uint32_t random_stream(Knob knob);

}  // namespace rumore
