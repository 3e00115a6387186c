// Finds the parameters that an OSC address pattern matches.
#pragma once

#include <memory>

#include "session/value_id.h"

namespace rumore {

struct ParameterMatch {
    ValueId id;
    std::string address;  ///< The form that matched, with or without "/part/N".
};

using ParameterMatches = std::vector<ParameterMatch>;

/// Addresses without "/part/N" mean the `selected` part. Recent results are cached, since a fader repeats its pattern
/// with every move. Throws an Error for a malformed pattern.
std::shared_ptr<const ParameterMatches> match_parameters(std::string_view pattern, int selected);

}  // namespace rumore
