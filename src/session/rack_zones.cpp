// The rack's changes to a kit's zones. Each leaves the other zones as they are, in the engine too.
#include "core/patch/sound_names.h"
#include "core/patch/zone_table.h"
#include "session/rack.h"
#include "session/zone_address.h"
#include "session/zone_alignment.h"
#include "support/log.h"

namespace rumore {

void Rack::replace_zones(int part, ZoneSpan span, std::span<const Zone> zones, std::uint64_t frame) {
    std::vector<Zone>& list = scene_.parts[part].patch.zones;
    if (span.count == 0 && zones.empty()) return;
    if (span.count > 0) require_zone(scene_.parts[part].patch, part, span.first + span.count - 1);
    if (list.size() - span.count + zones.size() > kMostZones) throw Error("a kit has up to {} zones", kMostZones);
    const std::vector<Zone> before = list;
    const auto first = list.begin() + span.first;
    list.insert(list.erase(first, first + span.count), zones.begin(), zones.end());
    ++revision_;
    announce_zones(part, before, list);
    engine_.send_zones(part, span, zones, frame);
}

void Rack::rename_zone(int part, int zone, const std::string& name) {
    if (std::exchange(scene_.parts[part].patch.zones[zone].name, name) == name) return;
    ++revision_;
    feedback_.announce({zone_prefix(zone) + "/name", {name}}, part);
}

void Rack::set_zone_sound(int part, int zone, std::size_t parameter, const std::string& name, std::uint64_t frame) {
    SoundNames& names = scene_.parts[part].patch.zones[zone].patch.sounds;
    if (sound_name(names, parameter) == name) return;
    set_sound_name(names, parameter, name);
    ++revision_;
    feedback_.announce({zone_sound_address(zone, parameter), {name}}, part);
    engine_.send_zone_sound(part, zone, parameter, frame);
}

/// An end of a range that passes the other end takes it along. That is a change of its own, to announce and to undo.
void Rack::make_room_in_range(ValueId id, float value, std::uint64_t frame) {
    if (id.kind != ValueId::Kind::Zone || id.index > static_cast<std::size_t>(ZoneValue::VelocityHigh)) return;
    const bool is_low = id.index % 2 == 0;
    ValueId other = id;
    other.index = is_low ? id.index + 1 : id.index - 1;
    value = id.parameter().constrain(value);
    if (is_low ? value > get(other) : value < get(other)) set(other, value, {frame});
}

/// Subscribers know zones by number, so a zone that moves up is announced as a change of all that differs there.
void Rack::announce_zones(int part, std::span<const Zone> before, std::span<const Zone> after) {
    if (before.size() != after.size())
        feedback_.announce({"/zone/count", {static_cast<std::int32_t>(after.size())}}, part);
    static const Zone blank;
    for (int zone = 0; zone < std::ssize(after) && feedback_.subscribers() > 0; ++zone) {
        const bool is_new = zone >= std::ssize(before);
        const Zone& was = is_new ? blank : before[zone];
        const Zone& now = after[zone];
        if (!is_new && was == now) continue;
        if (is_new || was.name != now.name) feedback_.announce({zone_prefix(zone) + "/name", {now.name}}, part);
        for (const ValueId id : zone_values(part, zone)) {
            if ((is_new && id.kind == ValueId::Kind::Zone) || value_in(was, id) != value_in(now, id))
                feedback_.changed(id, nullptr);
        }
        for (std::size_t index = 0; index < kSoundParameters.size(); ++index) {
            const std::string name = sound_name(now.patch.sounds, index);
            if (name != sound_name(was.patch.sounds, index))
                feedback_.announce({zone_sound_address(zone, index), {name}}, part);
        }
    }
}

/// The part's list may have been changed since `before`, so each of its zones is looked for, and may be gone.
void Rack::edit_zones(int part, const std::vector<Zone>& before, const std::vector<Zone>& after, std::uint64_t frame) {
    const std::vector<Zone>& list = scene_.parts[part].patch.zones;
    const std::vector<std::optional<int>> becomes = align_zones(before, after);
    std::vector<std::optional<int>> places = align_zones(before, list);

    int removed = 0;
    for (std::size_t old = 0; old < before.size(); ++old) {
        if (!places[old]) continue;
        *places[old] -= removed;
        if (becomes[old]) {
            edit_zone(part, *places[old], before[old], after[*becomes[old]], frame);
        } else {
            replace_zones(part, {*places[old], 1}, {}, frame);
            ++removed;
        }
    }

    int added = 0;
    int next = 0;
    const auto insert_up_to = [&](int end, int place) {
        const auto count = std::min<std::size_t>(end - next, kMostZones - list.size());
        if (static_cast<int>(count) < end - next)
            log::warn("part {} has {} zones, and no room for more", part + 1, kMostZones);
        replace_zones(part, {place, 0}, std::span(after).subspan(next, count), frame);
        added += static_cast<int>(count);
        next = end + 1;
        return place + static_cast<int>(count);
    };
    int place = 0;
    for (std::size_t old = 0; old < before.size(); ++old) {
        if (!becomes[old]) continue;
        place = insert_up_to(*becomes[old], place);
        if (places[old]) place = *places[old] + added + 1;
    }
    insert_up_to(static_cast<int>(after.size()), static_cast<int>(list.size()));
}

void Rack::edit_zone(int part, int zone, const Zone& before, const Zone& after, std::uint64_t frame) {
    if (before == after) return;
    // A new name and a new patch together are a load, under which sounding notes keep the patch that they have.
    const bool loads = before.name != after.name && before.patch != after.patch;
    if (loads) {
        Zone loaded = scene_.parts[part].patch.zones[zone];
        loaded.name = after.name;
        loaded.patch = after.patch;
        replace_zones(part, {zone, 1}, {&loaded, 1}, frame);
    }
    for (const ValueId id : zone_values(part, zone)) {
        if (value_in(before, id) != value_in(after, id)) set(id, value_in(after, id), {frame});
    }
    for (std::size_t index = 0; index < kSoundParameters.size(); ++index) {
        const std::string name = sound_name(after.patch.sounds, index);
        if (name != sound_name(before.patch.sounds, index)) set_zone_sound(part, zone, index, name, frame);
    }
    if (before.name != after.name) rename_zone(part, zone, after.name);
    edit_words(scene_.parts[part].patch.zones[zone].patch, before.patch, after.patch);
}

}  // namespace rumore
