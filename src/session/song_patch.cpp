#include "session/song_patch.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/patch/value_table.h"
#include "store/general_midi_map.h"

namespace rumore {
namespace {

void remove_own_reverb(Patch& patch) {
    patch.set("reverb/mix", 0);
    // A macro that rests above 0 would bring it back.
    for (int slot = 1;; ++slot) {
        const std::optional<std::size_t> target = patch_table().find(fmt::format("mod/{}/target", slot));
        if (!target) return;
        const Parameter& row = patch_table()[*target];
        if (patch.values[*target] == choice_named(row, "reverb/mix")) patch.values[*target] = row.initial;
    }
}

void add_extra_drum_keys(std::vector<Zone>& zones) {
    const auto zone_of = [&](int key) {
        return std::ranges::find_if(zones, [key](const Zone& zone) { return zone.keys.holds(key); });
    };
    for (const auto& [key, stand_in] : extra_drum_keys()) {
        if (zone_of(key) != zones.end() || zone_of(stand_in) == zones.end() || zones.size() == kMostZones) continue;
        Zone zone = *zone_of(stand_in);
        zone.keys = {static_cast<std::uint8_t>(key), static_cast<std::uint8_t>(key)};
        if (zone.key == Zone::kPlayedKey) zone.key = static_cast<std::int16_t>(stand_in);
        zones.push_back(std::move(zone));
    }
}

}  // namespace

Patch patch_for_songs(Patch patch, int octaves, float glide) {
    patch.set("voice/mode", "poly");
    patch.set("voice/bend_range", 2);
    patch.set("voice/glide", glide);
    patch.set("voice/tune", patch.get("voice/tune") + 12 * static_cast<float>(octaves));
    remove_own_reverb(patch);
    add_extra_drum_keys(patch.zones);
    return patch;
}

}  // namespace rumore
