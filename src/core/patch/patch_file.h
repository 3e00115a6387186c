#pragma once

#include <nlohmann/json_fwd.hpp>

#include "rumore/patch.h"

namespace rumore {

/// These throw an Error that gives the id or line, what is allowed and the nearest known name.
Patch parse_patch(std::string_view bytes);
Patch read_patch(nlohmann::ordered_json document);

/// Only what differs from the defaults. An `indent` below 0 gives one line.
std::string patch_text(const Patch& patch, int indent = 2);
nlohmann::ordered_json patch_json(const Patch& patch);

}  // namespace rumore
