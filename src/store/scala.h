// Scala's scale (.scl) and keyboard map (.kbm) files.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "rumore/events.h"

namespace rumore {

struct Scale {
    std::vector<double> cents;  ///< Degrees 1 and up. The last is the period.

    bool operator==(const Scale&) const = default;
};

struct KeyMap {
    int size = 0;  ///< Keys before the map repeats; 0 gives every key the next degree.
    int first_key = 0;
    int last_key = kKeys - 1;
    int middle_key = 60;  ///< Has the map's first entry.
    int reference_key = 60;
    double reference_hertz = 261.6255653005986;
    int period_degree = 0;  ///< How far the map rises when it repeats; 0 is the scale's own period.
    std::vector<std::optional<int>> degrees;

    bool operator==(const KeyMap&) const = default;
};

/// These throw an Error that gives the line.
Scale parse_scale(std::string_view bytes);
KeyMap parse_key_map(std::string_view bytes);

Scale equal_temperament();

/// Each key's pitch in equal-tempered keys, or NaN where the map leaves it out.
std::array<float, kKeys> pitches_of(const Scale& scale, const KeyMap& map);

}  // namespace rumore
