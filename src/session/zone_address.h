// The addresses under /zone/N.
#pragma once

#include "session/parameter_match.h"

namespace rumore {

/// "/zone/1" for zone 0.
std::string zone_prefix(int zone);

/// Removes "/zone/N" from the front of an address and returns the zone, if N is one that a kit can have.
std::optional<int> take_zone(std::string_view& address);

/// As in "/zone/1/patch/atomic/sound", for one of kSoundParameters.
std::string zone_sound_address(int zone, std::size_t parameter);

/// A zone's settings, then its patch's parameters.
std::vector<ValueId> zone_values(int part, int zone);

/// Throws an Error that says which zones the patch has, unless this is one.
void require_zone(const Patch& patch, int part, int zone);

/// A pattern reaches zones only if it spells out "/zone/", so that "//level" stays with the part's own patch.
bool is_zone_pattern(std::string_view pattern);

/// It matches in all the zones that a kit can have. Throws an Error for a pattern that is malformed or too wide.
ParameterMatches search_zones(std::string_view pattern, int selected);

}  // namespace rumore
