#include "store/scene_midi.h"

#include "support/error_context.h"

namespace rumore {
namespace {

float to_bend_range(const Json& value) {
    const auto semitones = static_cast<float>(to_number(value));
    if (semitones < 0 || semitones > MidiLayout::kWidestBend)
        throw Error("{} is out of range (allowed: 0 to {})", semitones, MidiLayout::kWidestBend);
    return semitones;
}

void read_zone(Json json, MidiLayout::Zone& zone) {
    const Json members = take(json, "members");
    if (!members.is_null())
        zone.members = static_cast<int>(within("members", [&] { return to_integer(members, 0, 15); }));
    if (const Json range = take(json, "bend_range"); !range.is_null())
        zone.bend_range = within("bend_range", [&] { return to_bend_range(range); });
    refuse_others(json, std::array<std::string_view, 2>{"members", "bend_range"});
}

}  // namespace

MidiLayout read_midi_layout(Json json) {
    MidiLayout layout;
    auto& [lower, upper, configured] = layout.zones;
    lower.members = 0;
    const auto read = [&](const char* key, MidiLayout::Zone& zone) {
        within(key, [&] { read_zone(to_object(take(json, key)), zone); });
    };
    read("lower_zone", lower);
    read("upper_zone", upper);
    if (lower.members > 0 && upper.members > 0 && lower.members + upper.members > 14)
        throw Error("the two zones overlap: together they can have 14 members");
    configured = lower.members + upper.members > 0;
    if (!configured) lower.members = 15;
    within("bend_ranges", [&] {
        const Json ranges = to_object(take(json, "bend_ranges"));
        for (const auto& entry : ranges.items())
            layout.bend_ranges[to_integer(entry.key(), 1, 16)] = to_bend_range(entry.value());
    });
    refuse_others(json, std::array<std::string_view, 3>{"lower_zone", "upper_zone", "bend_ranges"});
    return layout;
}

Json midi_layout_json(const MidiLayout& layout) {
    Json json = Json::object();
    const auto write_zone = [&](const char* key, const MidiLayout::Zone& zone) {
        if (layout.zones.configured && zone.members > 0) json[key]["members"] = zone.members;
        if (zone.bend_range != MidiLayout::Zone().bend_range) json[key]["bend_range"] = short_number(zone.bend_range);
    };
    write_zone("lower_zone", layout.zones.lower);
    write_zone("upper_zone", layout.zones.upper);
    for (int channel = 1; channel <= 16; ++channel) {
        if (layout.bend_ranges[channel] >= 0)
            json["bend_ranges"][std::to_string(channel)] = short_number(layout.bend_ranges[channel]);
    }
    return json;
}

}  // namespace rumore
