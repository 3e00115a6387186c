#include "session/zone_address.h"

#include <charconv>

#include "core/patch/zone_table.h"
#include "core/sounds/parameters.h"
#include "session/pattern.h"
#include "support/error.h"

namespace rumore {
namespace {

constexpr std::string_view kZoneBranch = "/zone/";

/// The numbers from 0 whose name the pattern matches.
std::vector<int> matching_numbers(std::string_view text, int count, std::string (*name_of)(int)) {
    const Pattern pattern(text);
    std::vector<int> numbers;
    for (int number = 0; number < count; ++number) {
        if (pattern.matches(name_of(number))) numbers.push_back(number);
    }
    return numbers;
}

}  // namespace

std::string zone_prefix(int zone) { return std::string(kZoneBranch) + std::to_string(zone + 1); }

std::optional<int> take_zone(std::string_view& address) {
    if (!address.starts_with(kZoneBranch)) return std::nullopt;
    const std::string_view prefix = address.substr(0, address.find('/', kZoneBranch.size()));
    int number = 0;
    std::from_chars(prefix.data() + kZoneBranch.size(), prefix.data() + prefix.size(), number);
    if (number < 1 || number > kMostZones || prefix != zone_prefix(number - 1)) return std::nullopt;
    address.remove_prefix(prefix.size());
    return number - 1;
}

std::string zone_sound_address(int zone, std::size_t parameter) {
    return zone_prefix(zone).append("/patch/").append(kSoundParameters[parameter].id);
}

std::vector<ValueId> zone_values(int part, int zone) {
    std::vector<ValueId> ids;
    ids.reserve(zone_table().size() + patch_table().size());
    for (std::size_t index = 0; index < zone_table().size(); ++index)
        ids.push_back({ValueId::Kind::Zone, part, index, zone});
    for (std::size_t index = 0; index < patch_table().size(); ++index)
        ids.push_back({ValueId::Kind::ZonePatch, part, index, zone});
    return ids;
}

void require_zone(const Patch& patch, int part, int zone) {
    const std::size_t count = patch.zones.size();
    if (zone < std::ssize(patch.zones)) return;
    throw Error("there is no zone {}: part {} has {} zone{}; /zone/add makes one", zone + 1, part + 1, count,
                count == 1 ? "" : "s");
}

bool is_zone_pattern(std::string_view pattern) { return pattern.find(kZoneBranch) != std::string_view::npos; }

/// The part, the zone and the rest are matched one by one, since together they make a million addresses.
ParameterMatches search_zones(std::string_view pattern, int selected) {
    constexpr std::size_t kMostMatches = 16384;
    const std::size_t start = pattern.find(kZoneBranch);
    const std::size_t end = std::min(pattern.find('/', start + kZoneBranch.size()), pattern.size());
    // "/zone//level" has no number, and means any depth in any zone.
    const bool numbered = end > start + kZoneBranch.size();
    const std::vector<int> parts =
        start == 0 ? std::vector{selected} : matching_numbers(pattern.substr(0, start), kParts, part_prefix);
    const std::vector<int> zones =
        matching_numbers(numbered ? pattern.substr(start, end - start) : "/zone/*", kMostZones, zone_prefix);

    const Pattern rest(pattern.substr(numbered ? end : end - 1));
    std::vector<ValueId> ids;
    for (const ValueId id : zone_values(0, 0)) {
        if (rest.matches(id.short_address().substr(zone_prefix(0).size()))) ids.push_back(id);
    }
    if (parts.size() * zones.size() * ids.size() > kMostMatches)
        throw Error("the pattern could match more than {} values of zones", kMostMatches);

    ParameterMatches matches;
    for (const int part : parts) {
        for (const int zone : zones) {
            for (ValueId id : ids) {
                id.part = part;
                id.zone = zone;
                matches.push_back({id, start == 0 ? id.short_address() : id.address()});
            }
        }
    }
    return matches;
}

}  // namespace rumore
