// The addresses that add, remove, load and list a kit's zones. A zone's values are set as any parameter is.
#include "core/patch/kit_file.h"
#include "core/patch/zone_table.h"
#include "session/missing_sounds.h"
#include "session/zone_address.h"
#include "support/error_context.h"

namespace rumore {
namespace {

const Patch& kit_of(const Request& request) { return request.rack().scene().parts[request.part].patch; }

/// The zone that the address names, which exists, and what follows its number.
std::pair<int, std::string_view> zone_address_of(const Request& request) {
    std::string_view address = request.command.address;
    take_part(address);
    const int zone = take_zone(address).value();
    require_zone(kit_of(request), request.part, zone);
    return {zone, address};
}

int zone_of(const Request& request) { return zone_address_of(request).first; }

Patch fetch_zone_patch(const Library& library, const std::string& name) {
    const Document document = library.read(kPatches, name);
    return in_context(document.origin, [&] { return parse_zone_patch(document.bytes); });
}

void append_zone(Rack& rack, int part, const Zone& zone, std::uint64_t frame) {
    rack.replace_zones(part, {static_cast<int>(rack.scene().parts[part].patch.zones.size()), 0}, {&zone, 1}, frame);
}

/// The zone keeps its keys, its level and its other settings.
void give_zone_patch(Rack& rack, int part, int number, const Patch& patch, const std::string& name,
                     std::uint64_t frame) {
    const Patch& kit = rack.scene().parts[part].patch;
    require_zone(kit, part, number);
    Zone zone = kit.zones[number];
    zone.name = name;
    zone.patch = patch;
    rack.replace_zones(part, {number, 1}, {&zone, 1}, frame);
}

void add_zone(const Request& request) {
    // A button sends a number.
    if (request.count() == 0 || !std::holds_alternative<std::string>(request.command.arguments[0])) {
        if (request.count() == 0 || number_of(request.command.arguments[0]) != 0)
            append_zone(request.rack(), request.part, {}, request.frame);
        return;
    }
    request.load(Reach::lane(request.part), [&session = request.session, part = request.part,
                                             name = Library::plain_name(kPatches, request.text(0))] {
        Zone zone;
        zone.name = name;
        zone.patch = fetch_zone_patch(session.library, name);
        return [&session, part, zone](std::uint64_t frame) { append_zone(session.rack, part, zone, frame); };
    });
}

void remove_zone(const Request& request) {
    request.rack().replace_zones(request.part, {zone_of(request), 1}, {}, request.frame);
}

void load_zone(const Request& request) {
    request.load(Reach::lane(request.part), [&session = request.session, part = request.part, zone = zone_of(request),
                                             name = Library::plain_name(kPatches, request.text(0))] {
        return [&session, part, zone, name, patch = fetch_zone_patch(session.library, name)](std::uint64_t frame) {
            give_zone_patch(session.rack, part, zone, patch, name, frame);
        };
    });
}

void whole_zone_patch(const Request& request) {
    const int zone = zone_of(request);
    if (request.count() == 0) return request.reply(patch_text(kit_of(request).zones[zone].patch, -1));
    request.load(Reach::lane(request.part), [&rack = request.rack(), part = request.part, zone, text = request.text(0),
                                             name = kit_of(request).zones[zone].name] {
        return [&rack, part, zone, name, patch = parse_zone_patch(text)](std::uint64_t frame) {
            give_zone_patch(rack, part, zone, patch, name, frame);
        };
    });
}

void zone_name(const Request& request) {
    const int zone = zone_of(request);
    if (request.count() == 0) return request.reply(kit_of(request).zones[zone].name);
    request.rack().rename_zone(request.part, zone, checked_zone_name(printable(request.text(0), SIZE_MAX)));
}

void zone_sound(const Request& request) {
    const auto [zone, address] = zone_address_of(request);
    const std::size_t parameter = SoundKnob::of(address.substr(std::string_view("/patch/").size())).index;
    if (request.count() == 0) return request.reply(sound_name(kit_of(request).zones[zone].patch.sounds, parameter));
    request.rack().set_zone_sound(request.part, zone, parameter, request.text(0), request.frame);
    hint_if_missing(request, request.text(0));
}

/// Both ends at once. One number stands for a range of one.
void zone_range(const Request& request, ZoneValue low_end) {
    const ValueId low{ValueId::Kind::Zone, request.part, static_cast<std::size_t>(low_end), zone_of(request)};
    ValueId high = low;
    ++high.index;
    Rack& rack = request.rack();
    if (request.count() == 0) {
        return request.client.reply(
            {request.command.address, {low.argument(rack.get(low), false), high.argument(rack.get(high), false)}});
    }
    const float from = low.value_of(request.command.arguments.front(), false);
    const float to = high.value_of(request.command.arguments.back(), false);
    if (from > to) throw Error("the lowest comes first: {} {}, not {} {}", to, from, from, to);
    rack.set(low, from, {request.frame, &request.client});
    rack.set(high, to, {request.frame, &request.client});
}

/// With an argument it is feedback from another daemon, and is ignored.
void zone_count(const Request& request) {
    if (request.count() == 0) request.reply(static_cast<std::int32_t>(kit_of(request).zones.size()));
}

/// A message for each zone, since a whole kit would not fit in a datagram.
void list_zones(const Request& request) {
    std::vector<Command> replies;
    for (const Zone& zone : kit_of(request).zones) {
        Json json{{"zone", replies.size() + 1}};
        json.update(zone_settings_json(zone, true));
        replies.push_back({request.command.address, {json_text(json)}});
    }
    reply_list(request.session, request.client, request.command.address, std::move(replies));
}

}  // namespace

std::span<const Action> zone_actions() {
    static const std::vector<std::string> sound_addresses = [] {
        std::vector<std::string> all;
        all.reserve(kSoundParameters.size());
        for (std::size_t index = 0; index < kSoundParameters.size(); ++index)
            all.push_back(zone_sound_address(0, index));
        return all;
    }();
    static const std::vector<Action> actions = [] {
        using enum Action::Kind;
        using enum Action::Order;
        std::vector<Action> all{
            {"/zones", "", list_zones, DescribesPart, Query},
            {"/zone/count", "[count]", zone_count, DescribesPart},
            {"/zone/add", "[name]", add_zone, LoadsPart},
            {"/zone/1/remove", "", remove_zone, LoadsPart, Trigger},
            {"/zone/1/load", "name", load_zone, LoadsPart},
            {"/zone/1/name", "[name]", zone_name, LoadsPart},
            {"/zone/1/patch/json", "[patch]", whole_zone_patch, LoadsPart},
            {"/zone/1/keys", "[low [high]]", [](const Request& request) { zone_range(request, ZoneValue::KeyLow); },
             LoadsPart},
            {"/zone/1/velocities", "[low [high]]",
             [](const Request& request) { zone_range(request, ZoneValue::VelocityLow); }, LoadsPart}};
        for (const std::string& address : sound_addresses) all.push_back({address, "[name]", zone_sound, LoadsPart});
        return all;
    }();
    return actions;
}

/// All of a kit's patches would be 50,000 messages. Unless the prefix asks for zones, their defaults are left out.
void dump_zones(const Patch& kit, int part, const std::string& front, const std::string& prefix, bool positions,
                std::vector<Command>& replies) {
    const bool asked_for = prefix.starts_with(front + "/zone/");
    if (!asked_for && (kit.zones.empty() || !(front + '/').starts_with(prefix))) return;
    const auto add = [&](const std::string& address, Argument value) {
        if ((front + address + '/').starts_with(prefix))
            replies.push_back({(positions ? "/norm" : "") + front + address, {std::move(value)}});
    };
    if (!positions) add("/zone/count", static_cast<std::int32_t>(kit.zones.size()));
    for (int number = 0; number < std::ssize(kit.zones); ++number) {
        const Zone& zone = kit.zones[number];
        const std::string branch = front + zone_prefix(number) + '/';
        if (!branch.starts_with(prefix) && !prefix.starts_with(branch)) continue;
        if (!positions) add(zone_prefix(number) + "/name", zone.name);
        for (const ValueId id : zone_values(part, number)) {
            const float value = value_in(zone, id);
            if (asked_for || id.kind == ValueId::Kind::Zone || value != id.parameter().initial)
                add(id.short_address(), id.argument(value, positions));
        }
        for (std::size_t index = 0; index < kSoundParameters.size() && !positions; ++index) {
            const std::string name = sound_name(zone.patch.sounds, index);
            if (asked_for || !name.empty()) add(zone_sound_address(number, index), name);
        }
    }
}

}  // namespace rumore
