// A zone's settings as parameters, so that files, addresses and the schema treat them like any other.
#pragma once

#include "core/patch/value_table.h"
#include "rumore/zone.h"

namespace rumore {

/// In the order of `zone_table`.
enum class ZoneValue : std::uint8_t { KeyLow, KeyHigh, VelocityLow, VelocityHigh, Key, Level, Pan, Choke, OneShot };

/// The ids are those under "zone/N/".
const ValueTable& zone_table();

float value_in(const ZoneSettings& zone, ZoneValue which);

/// The value is constrained. An end of a range that passes the other end takes it along.
void set_value(ZoneSettings& zone, ZoneValue which, float value);

}  // namespace rumore
