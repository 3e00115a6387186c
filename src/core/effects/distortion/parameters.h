#pragma once

#include "core/effects/mix_parameter.h"

namespace rumore::distortion {

enum class Shape : std::uint8_t { Odd, Even, Cubic };
inline constexpr auto kShapes = names("odd", "even", "cubic");

inline constexpr std::array kRows{
    spec::choice("shape", kShapes, Shape::Odd, "One of Delia's two saturators, or the cloud's cubic"),
    spec::amount("amount", 0, "Strength of the distortion"),
    kMixRow,
};

inline constexpr std::array kTables{Table{"distortion", kRows}};

}  // namespace rumore::distortion
