#pragma once

#include <nlohmann/json_fwd.hpp>

#include "rumore/patch.h"

namespace rumore {

/// These throw an Error that gives the id or line, what is allowed and the nearest known name.
/// Without `find`, a kit's zones cannot name their patches.
Patch parse_patch(std::string_view bytes, const PatchFinder& find = {});
Patch read_patch(nlohmann::ordered_json document, const PatchFinder& find = {});
/// The same for a patch that is to be a zone's. It refuses a kit.
Patch parse_zone_patch(std::string_view bytes);

/// How large this file may be: kLargestDocument for a kit or a scene, and 1 MiB for any other.
std::size_t size_limit_of(std::string_view bytes);

/// Throws an Error if the patch has more words than could be read back.
void require_short_words(const Patch& patch);

/// The oldest format that can hold the patch.
int format_for(const Patch& patch);

/// Only what differs from the defaults. An `indent` below 0 gives one line.
std::string patch_text(const Patch& patch, int indent = 2);
nlohmann::ordered_json patch_json(const Patch& patch);

}  // namespace rumore
