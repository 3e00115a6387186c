#pragma once

#include <vector>

#include "core/sources/pulsar/parameters.h"

namespace rumore::pulsar {

/// One cycle of a wave, peaking at 1, with no band limit. `pulse` is computed as it plays, so here it is a flat
/// gate that gives that wave's ends their band limit.
std::vector<float> generate_wave(Wave wave, int points);

}  // namespace rumore::pulsar
