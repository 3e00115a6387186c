#include "session/value_id.h"

#include <algorithm>
#include <cmath>

#include "core/patch/zone_table.h"
#include "session/typed_value.h"
#include "session/zone_address.h"
#include "support/error.h"
#include "support/text.h"

namespace rumore {
namespace {

const ValueTable& table_of(ValueId::Kind kind) {
    if (kind == ValueId::Kind::Zone) return zone_table();
    if (kind == ValueId::Kind::ZonePatch) return patch_table();
    return kind == ValueId::Kind::Patch ? patch_table() : kind == ValueId::Kind::Setup ? setup_table() : master_table();
}

std::size_t values_in_a_part() { return setup_table().size() + patch_table().size(); }
std::size_t values_in_a_zone() { return zone_table().size() + patch_table().size(); }

}  // namespace

std::optional<ValueId> ValueId::find(std::string_view address, int part) {
    if (!address.starts_with('/')) return std::nullopt;
    if (const std::optional<int> zone = take_zone(address)) {
        const Kind kind = address.starts_with("/patch/") ? Kind::ZonePatch : Kind::Zone;
        const std::size_t front = std::string_view(kind == Kind::Zone ? "/" : "/patch/").size();
        const auto index = table_of(kind).find(address.substr(std::min(front, address.size())));
        return index ? std::optional(ValueId{kind, part, *index, *zone}) : std::nullopt;
    }
    for (const Kind kind : {Kind::Patch, Kind::Setup, Kind::Master}) {
        if (const auto index = table_of(kind).find(address.substr(1)))
            return ValueId{kind, kind == Kind::Master ? 0 : part, *index};
    }
    return std::nullopt;
}

std::size_t ValueId::count() { return master_table().size() + kParts * values_in_a_part(); }

ValueId ValueId::numbered(std::size_t number) {
    if (number >= kFirstZoneNumber) {
        const auto zones = static_cast<int>((number - kFirstZoneNumber) / values_in_a_zone());
        const std::size_t index = (number - kFirstZoneNumber) % values_in_a_zone();
        const bool in_patch = index >= zone_table().size();
        return {in_patch ? Kind::ZonePatch : Kind::Zone, zones / kMostZones,
                index - (in_patch ? zone_table().size() : 0), zones % kMostZones};
    }
    if (number < master_table().size()) return {Kind::Master, 0, number};
    number -= master_table().size();
    const auto part = static_cast<int>(number / values_in_a_part());
    const std::size_t index = number % values_in_a_part();
    return index < setup_table().size() ? ValueId{Kind::Setup, part, index}
                                        : ValueId{Kind::Patch, part, index - setup_table().size()};
}

std::size_t ValueId::number() const {
    if (kind == Kind::Master) return index;
    if (in_zone()) {
        return kFirstZoneNumber + (static_cast<std::size_t>(part) * kMostZones + zone) * values_in_a_zone() +
               (kind == Kind::ZonePatch ? zone_table().size() : 0) + index;
    }
    return master_table().size() + static_cast<std::size_t>(part) * values_in_a_part() +
           (kind == Kind::Patch ? setup_table().size() : 0) + index;
}

const Parameter& ValueId::parameter() const { return table_of(kind)[index]; }

std::string ValueId::short_address() const {
    if (!in_zone()) return '/' + parameter().id;
    return zone_prefix(zone) + (kind == Kind::ZonePatch ? "/patch/" : "/") + parameter().id;
}

std::string ValueId::address() const {
    return kind == Kind::Master ? short_address() : part_prefix(part) + short_address();
}

Argument ValueId::argument(float value, bool position) const {
    const Parameter& described = parameter();
    if (described.type == ParameterType::Choice && (!position || described.by_name_only))
        return std::string(described.choices[static_cast<std::size_t>(value)]);
    if (described.type == ParameterType::Choice || (!position && described.type != ParameterType::Float))
        return static_cast<std::int32_t>(value);
    return double{position ? described.position_of(value) : value};
}

float ValueId::value_of(const Argument& argument, bool position) const {
    const Parameter& described = parameter();
    const bool choice = described.type == ParameterType::Choice;
    if (const auto* text = std::get_if<std::string>(&argument); choice && text != nullptr && !parse_number(*text))
        return choice_named(described, *text);
    if (described.by_name_only) throw Error("give the target by name, such as cloud/spread, or none");
    const double typed = position && !choice ? typed_share(argument, 1) : typed_value(argument, described);
    const auto number = static_cast<float>(std::clamp(typed, -1e30, 1e30));
    if (!position || choice) return described.constrain(number);
    return described.value_at(number);
}

float value_in(const Zone& zone, ValueId id) {
    if (id.kind == ValueId::Kind::ZonePatch) return zone.patch.values[id.index];
    return value_in(zone, static_cast<ZoneValue>(id.index));
}

void set_value(Zone& zone, ValueId id, float value) {
    if (id.kind == ValueId::Kind::Zone) return set_value(zone, static_cast<ZoneValue>(id.index), value);
    zone.patch.values[id.index] = value;
}

std::string part_prefix(int part) { return "/part/" + std::to_string(part + 1); }

std::optional<int> take_part(std::string_view& address) {
    constexpr std::string_view kPrefix = "/part/";
    if (!address.starts_with(kPrefix)) return std::nullopt;
    const std::string_view prefix = address.substr(0, address.find('/', kPrefix.size()));
    for (int part = 0; part < kParts; ++part) {
        if (prefix != part_prefix(part)) continue;
        address.remove_prefix(prefix.size());
        return part;
    }
    throw Error("parts are numbered from 1 to {}", kParts);
}

double number_of(const Argument& argument) {
    std::optional<double> number;
    if (const auto* whole = std::get_if<std::int32_t>(&argument)) return *whole;
    if (const auto* real = std::get_if<double>(&argument)) {
        number = *real;
    } else if (const auto* text = std::get_if<std::string>(&argument)) {
        number = parse_number(*text);
        if (const auto truth = parse_bool(*text); truth && !number) return *truth ? 1 : 0;
        if (!number) throw Error("expected a number, found {}", in_quotes(*text));
    } else {
        throw Error("expected a number, found bytes");
    }
    if (std::isnan(*number)) throw Error("NaN is not a value");
    return *number;
}

}  // namespace rumore
