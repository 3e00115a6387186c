#include <algorithm>
#include <cctype>
#include <cmath>

#include "rumore/parameters.h"

namespace rumore {

float Parameter::constrain(float value) const {
    if (std::isnan(value)) return initial;
    value = std::clamp(value, min, max);
    if (!allowed.empty()) {
        const auto distance = [value](int listed) { return std::abs(static_cast<float>(listed) - value); };
        return static_cast<float>(*std::ranges::min_element(allowed, {}, distance));
    }
    return type == ParameterType::Float ? value : std::round(value);
}

float Parameter::position_of(float value) const {
    switch (curve) {
    case Curve::Log: return std::log(value / min) / std::log(max / min);
    case Curve::Cubic: return std::cbrt(value / max);
    case Curve::MirroredCubic: return 0.5F + 0.5F * std::cbrt(value / max);
    case Curve::Linear: break;
    }
    return (value - min) / (max - min);
}

float Parameter::value_at(float position) const {
    const double x = std::clamp(position, 0.0F, 1.0F);
    const double low = min;
    const double high = max;
    switch (curve) {
    case Curve::Log: return constrain(static_cast<float>(low * std::pow(high / low, x)));
    case Curve::Cubic: return constrain(static_cast<float>(high * x * x * x));
    case Curve::MirroredCubic: return constrain(static_cast<float>(high * std::pow(2 * x - 1, 3)));
    case Curve::Linear: break;
    }
    return constrain(static_cast<float>(low + (high - low) * x));
}

std::optional<float> Parameter::find_choice(std::string_view name) const {
    const auto lower = [](unsigned char letter) { return std::tolower(letter); };
    for (std::size_t index = 0; index < choices.size(); ++index) {
        if (std::ranges::equal(choices[index], name, {}, lower, lower)) return static_cast<float>(index);
    }
    return std::nullopt;
}

}  // namespace rumore
