#pragma once

#include <optional>
#include <span>

#include "rumore/patch.h"

namespace rumore {

/// For each zone of `from`, which zone of `to` it has become, if any. Zones have no ids, so they are paired in order,
/// by likeness.
std::vector<std::optional<int>> align_zones(std::span<const Zone> from, std::span<const Zone> to);

}  // namespace rumore
