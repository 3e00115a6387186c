#include "core/patch/zone_table.h"

#include <algorithm>
#include <array>

namespace rumore {
namespace {

Parameter zone_row(const char* id, ParameterType type, float min, float max, float initial, std::string_view words) {
    return {.id = id, .type = type, .min = min, .max = max, .initial = initial, .description = words};
}

}  // namespace

const ValueTable& zone_table() {
    using enum ParameterType;
    static const std::array rows{
        zone_row("keys/1", Int, 0, 127, 0, "The lowest key that the zone plays"),
        zone_row("keys/2", Int, 0, 127, 127, "The highest key that it plays"),
        zone_row("velocities/1", Int, 0, 127, 0, "The lowest velocity that it plays"),
        zone_row("velocities/2", Int, 0, 127, 127, "The highest velocity that it plays"),
        zone_row("key", Int, -1, 127, -1, "Fixes the pitch; -1 follows the key that is played"),
        zone_row("level", Float, 0, 4, 1, "Gain of the zone"),
        zone_row("pan", Float, -1, 1, 0, "Constant-power pan of the zone"),
        zone_row("choke", Int, 0, kChokeGroups, 0, "A note fades the others of its group in 5 ms; 0 is no group"),
        zone_row("one_shot", Bool, 0, 1, 0, "Ignores the key's release"),
    };
    static const ValueTable table(rows);
    return table;
}

float value_in(const ZoneSettings& zone, ZoneValue which) {
    switch (which) {
    case ZoneValue::KeyLow: return zone.keys.low;
    case ZoneValue::KeyHigh: return zone.keys.high;
    case ZoneValue::VelocityLow: return zone.velocities.low;
    case ZoneValue::VelocityHigh: return zone.velocities.high;
    case ZoneValue::Key: return zone.key;
    case ZoneValue::Level: return zone.level;
    case ZoneValue::Pan: return zone.pan;
    case ZoneValue::Choke: return zone.choke;
    case ZoneValue::OneShot: return zone.one_shot ? 1 : 0;
    }
    return 0;
}

void set_value(ZoneSettings& zone, ZoneValue which, float value) {
    value = zone_table()[static_cast<std::size_t>(which)].constrain(value);
    const auto whole = static_cast<std::uint8_t>(std::max(value, 0.0F));
    switch (which) {
    case ZoneValue::KeyLow: zone.keys = {whole, std::max(whole, zone.keys.high)}; break;
    case ZoneValue::KeyHigh: zone.keys = {std::min(whole, zone.keys.low), whole}; break;
    case ZoneValue::VelocityLow: zone.velocities = {whole, std::max(whole, zone.velocities.high)}; break;
    case ZoneValue::VelocityHigh: zone.velocities = {std::min(whole, zone.velocities.low), whole}; break;
    case ZoneValue::Key: zone.key = static_cast<std::int16_t>(value); break;
    case ZoneValue::Level: zone.level = value; break;
    case ZoneValue::Pan: zone.pan = value; break;
    case ZoneValue::Choke: zone.choke = whole; break;
    case ZoneValue::OneShot: zone.one_shot = whole != 0; break;
    }
}

ZoneSettings ZoneSettings::constrained() const {
    ZoneSettings result;
    for (std::size_t index = 0; index < zone_table().size(); ++index) {
        const auto which = static_cast<ZoneValue>(index);
        set_value(result, which, value_in(*this, which));
    }
    return result;
}

}  // namespace rumore
