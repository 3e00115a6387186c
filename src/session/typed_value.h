// Values as people type them, with a unit or as a note's name: "C4", "2k", "40ms", "-6 dB", "50%" or "0,5".
#pragma once

#include "rumore/parameters.h"
#include "store/command.h"

namespace rumore {

/// In the parameter's own unit. Throws an Error, which says what would do, for text that is not in that unit.
double typed_value(const Argument& argument, const Parameter& parameter);

/// A key's number. C4 is 60.
double typed_key(const Argument& argument);

double typed_seconds(const Argument& argument);

/// A number without a unit, for which "100%" is `whole`.
double typed_share(const Argument& argument, double whole);

/// True if its value is a key, which has a name such as C4.
bool holds_a_key(const Parameter& parameter);

}  // namespace rumore
