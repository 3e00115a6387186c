// The formats of patches, scenes and configs. A file is written in the oldest format that can hold it, so that older
// releases still open it. Readers take every id under either number.
#pragma once

#include <string_view>

#include "rumore/parameters.h"

namespace rumore {

inline constexpr int kNewestFormat = 2;

/// The first format that had this parameter.
int format_of_id(std::string_view id);

/// The first format in which this parameter could have this value.
int format_of_value(const Parameter& parameter, float value);

}  // namespace rumore
