#include "session/value_text.h"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "session/typed_value.h"

namespace rumore {
namespace {

/// Three digits or so, with no zeros after the point at its end.
std::string rounded_text(double number, int most_decimals) {
    const double size = std::abs(number);
    const int decimals = std::min(size >= 100 ? 0 : size >= 10 ? 1 : size >= 1 ? 2 : 3, most_decimals);
    std::string text = fmt::format("{:.{}f}", number, decimals);
    if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
    if (text.ends_with('.')) text.pop_back();
    return text == "-0" ? "0" : text;
}

std::string_view short_unit(std::string_view unit) {
    if (unit == "semitones") return "st";
    if (unit == "cents") return "ct";
    if (unit == "octaves") return "oct";
    return unit == "degrees" ? "deg" : unit;
}

}  // namespace

std::string key_text(int key) {
    constexpr std::array kNotes{"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"};
    return fmt::format("{}{}", kNotes[key % 12], key / 12 - 1);
}

std::string value_text(const Parameter& parameter, float value) {
    const std::string_view unit = parameter.unit;
    if (parameter.type == ParameterType::Choice) return std::string(parameter.choices[static_cast<std::size_t>(value)]);
    if (parameter.type == ParameterType::Bool) return value != 0 ? "on" : "off";
    if (holds_a_key(parameter) && value >= 0) return key_text(static_cast<int>(value));
    if (parameter.id == "setup/channel" && value == 0) return "all";
    if (unit == "Hz" && value >= 1000) return rounded_text(value / 1000.0, 2) + " kHz";
    if (unit == "s" && value < 1) return rounded_text(value * 1000.0, 3) + " ms";
    if (unit.empty() && parameter.type == ParameterType::Float &&
        (parameter.max <= 1 || parameter.id.ends_with("/level")))
        return rounded_text(value * 100.0, 1) + '%';

    const std::string number = rounded_text(value, unit == "dB" || unit == "cents" ? 1 : parameter.min > 0 ? 3 : 2);
    const std::string_view sign = parameter.min < 0 && value > 0 && number != "0" ? "+" : "";
    return fmt::format("{}{}{}{}", sign, number, unit.empty() || unit == "%" ? "" : " ", short_unit(unit));
}

}  // namespace rumore
