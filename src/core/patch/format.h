// The formats of patches, scenes and configs. A file is written in the oldest format that can hold it, so that older
// releases still open it. Readers take every id under either number.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

namespace rumore {

inline constexpr int kNewestFormat = 2;

/// The first format that had this parameter.
inline int format_of_id(std::string_view id) {
    constexpr std::array<std::string_view, 5> kNewIn2{"setup/output", "setup/delay", "setup/reverb", "master/delay/",
                                                      "master/reverb/"};
    return std::ranges::any_of(kNewIn2, [&](std::string_view prefix) { return id.starts_with(prefix); }) ? 2 : 1;
}

}  // namespace rumore
