#pragma once

#include <string_view>

namespace rumore {
inline constexpr std::string_view kVersion = RUMORE_VERSION;
}
