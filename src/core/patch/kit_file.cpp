#include "core/patch/kit_file.h"

#include <map>

#include "core/patch/value_tree.h"
#include "core/patch/zone_table.h"
#include "support/error_context.h"
#include "support/text.h"

namespace rumore {
namespace {

constexpr std::size_t kLongestZoneName = 200;

/// A kit often names one patch for several zones, and then reads it once.
class NamedPatches {
public:
    explicit NamedPatches(const PatchFinder& find) : find_(find) {}

    const Patch& operator[](const std::string& name) {
        if (const auto known = patches_.find(name); known != patches_.end()) return known->second;
        if (!find_) throw Error("{} names a patch, but there is no folder to find it in", in_quotes(name));
        const std::string bytes = find_(name);
        return patches_[name] = in_context(printable(name), [&] { return parse_zone_patch(bytes); });
    }

private:
    const PatchFinder& find_;
    std::map<std::string, Patch> patches_;
};

/// One number stands for a range of one.
ZoneSettings::Range read_range(const Json& value) {
    if (value.is_null()) return {};
    if (value.is_array() && (value.empty() || value.size() > 2))
        throw Error("expected the lowest and the highest, as in [36, 48], found {} values", value.size());
    const auto low = to_integer(value.is_array() ? value.front() : value, 0, 127);
    const auto high = to_integer(value.is_array() ? value.back() : value, 0, 127);
    if (low > high) throw Error("the lowest comes first: [{}, {}], not [{}, {}]", high, low, low, high);
    return {static_cast<std::uint8_t>(low), static_cast<std::uint8_t>(high)};
}

Zone read_zone(Json json, NamedPatches& named) {
    Zone zone;
    zone.name = within("name", [&] { return checked_zone_name(to_text(take(json, "name"))); });
    Json patch = take(json, "patch");
    in_context("patch", [&] {
        if (patch.is_string()) {
            const std::string name(trim(patch.get_ref<const std::string&>()));
            zone.patch = named[name];
            if (zone.name.empty()) zone.name = checked_zone_name(name);
        } else if (!patch.is_null()) {
            if (!patch.is_object())
                throw Error("expected a patch in braces or its name in quotes, found {}",
                            printable(json_text(patch), 40));
            zone.patch = read_zone_patch(std::move(patch));
        }
    });
    zone.keys = within("keys", [&] { return read_range(take(json, "keys")); });
    zone.velocities = within("velocities", [&] { return read_range(take(json, "velocities")); });

    std::vector<float> values = zone_table().defaults();
    read_tree(json, zone_table(), values, std::array<std::string_view, 2>{"name", "patch"});
    for (auto index = static_cast<std::size_t>(ZoneValue::Key); index < values.size(); ++index)
        set_value(zone, static_cast<ZoneValue>(index), values[index]);
    return zone;
}

}  // namespace

std::vector<Zone> read_zones(Json list, const PatchFinder& find) {
    list = within("zone", [&] { return to_list(std::move(list)); });
    if (list.size() > kMostZones) throw Error("zone: a kit has up to {} zones, not {}", kMostZones, list.size());
    NamedPatches named(find);
    std::vector<Zone> zones;
    for (Json& entry : list) {
        const std::string id = fmt::format("zone/{}", zones.size() + 1);
        if (entry.is_null()) report_null(id);
        zones.push_back(in_context(id, [&] { return read_zone(to_object(std::move(entry)), named); }));
    }
    return zones;
}

Json zone_settings_json(const Zone& zone, bool all) {
    const ZoneSettings settings = zone.constrained();
    Json json = Json::object();
    if (all || !zone.name.empty()) json["name"] = zone.name;
    for (const auto& [key, range] : {std::pair("keys", settings.keys), std::pair("velocities", settings.velocities)}) {
        if (all || range != ZoneSettings::Range()) json[key] = {range.low, range.high};
    }
    for (auto index = static_cast<std::size_t>(ZoneValue::Key); index < zone_table().size(); ++index) {
        const Parameter& parameter = zone_table()[index];
        const float value = value_in(settings, static_cast<ZoneValue>(index));
        if (all || value != parameter.initial) json[parameter.id] = value_json(parameter, value);
    }
    return json;
}

Json zones_json(std::span<const Zone> zones) {
    Json list = Json::array();
    for (const Zone& zone : zones) {
        Json patch = patch_json(zone.patch);
        patch.erase("format");
        list.emplace_back(zone_settings_json(zone))["patch"] = std::move(patch);
    }
    return list;
}

Patch read_zone_patch(Json document) {
    if (document.is_object() && document.contains("zone") && !document["zone"].empty())
        throw Error("this is a kit, and kits do not nest");
    return read_patch(std::move(document));
}

Patch parse_zone_patch(std::string_view bytes) { return read_zone_patch(parse_json(bytes, size_limit_of(bytes))); }

std::string checked_zone_name(std::string name) {
    if (name.size() > kLongestZoneName) throw Error("a zone's name may have {} bytes at most", kLongestZoneName);
    return name;
}

}  // namespace rumore
