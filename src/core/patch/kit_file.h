// A kit's zones as JSON.
#pragma once

#include "core/patch/json.h"
#include "core/patch/patch_file.h"

namespace rumore {

/// Reads the value of a patch's "zone". Throws an Error that names the zone and the key at fault.
std::vector<Zone> read_zones(Json list, const PatchFinder& find);

/// Each zone's patch is written out in full, so that the result needs no other patch file.
Json zones_json(std::span<const Zone> zones);

/// The name and the settings: `all`, or those that differ from their defaults.
Json zone_settings_json(const Zone& zone, bool all = false);

/// Reads a patch for a zone. Throws an Error if it is a kit.
Patch read_zone_patch(Json document);

/// Throws an Error for a name that is too long to be a zone's.
std::string checked_zone_name(std::string name);

}  // namespace rumore
