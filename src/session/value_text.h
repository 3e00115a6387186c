#pragma once

#include "rumore/parameters.h"

namespace rumore {

/// A value as a label shows it, such as "1.2 kHz", "40 ms", "50%" or "F#3". It is ASCII, which every app's font has,
/// and `typed_value` reads it back.
std::string value_text(const Parameter& parameter, float value);

/// "C4" for key 60.
std::string key_text(int key);

}  // namespace rumore
