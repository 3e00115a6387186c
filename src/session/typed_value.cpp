#include "session/typed_value.h"

#include <algorithm>
#include <cmath>

#include "session/value_id.h"
#include "support/error.h"
#include "support/text.h"

namespace rumore {
namespace {

struct UnitSpelling {
    std::string_view unit;
    std::string_view typed;
    double factor = 1;
};

/// Beside these, a unit's own name will do.
constexpr std::array kUnitSpellings{
    UnitSpelling{"Hz", "k", 1e3}, UnitSpelling{"Hz", "khz", 1e3},   UnitSpelling{"s", "ms", 1e-3},
    UnitSpelling{"s", "sec"},     UnitSpelling{"semitones", "st"},  UnitSpelling{"semitones", "ct", 0.01},
    UnitSpelling{"cents", "ct"},  UnitSpelling{"cents", "st", 100}, UnitSpelling{"octaves", "oct"},
    UnitSpelling{"degrees", "°"}, UnitSpelling{"degrees", "deg"}};

struct Quantity {
    double number = 0;
    std::string suffix;
};

/// The text in lower case, unless `number_of` can read the argument.
std::optional<std::string> worded(const Argument& argument) {
    const auto* text = std::get_if<std::string>(&argument);
    if (text == nullptr || parse_number(*text) || parse_bool(*text)) return std::nullopt;
    return lower_case(trim(*text));
}

bool take_prefix(std::string_view& text, std::string_view prefix) {
    if (!text.starts_with(prefix)) return false;
    text.remove_prefix(prefix.size());
    return true;
}

std::optional<double> key_named(std::string_view text) {
    const std::size_t step =
        text.empty() || text[0] == ' ' ? std::string_view::npos : std::string_view("c d ef g a b").find(text[0]);
    if (step == std::string_view::npos) return std::nullopt;
    text.remove_prefix(1);
    int accidental = 0;
    if (take_prefix(text, "#") || take_prefix(text, "♯")) {
        accidental = 1;
    } else if (take_prefix(text, "b") || take_prefix(text, "♭")) {
        accidental = -1;
    }
    if (text != "-1" && (text.size() != 1 || text[0] < '0' || text[0] > '9')) return std::nullopt;
    return 12 * (parse_number(text).value_or(0) + 1) + static_cast<double>(step) + accidental;
}

std::optional<Quantity> quantity_in(std::string_view text) {
    std::string digits = take_prefix(text, "−") ? "-" : "";
    const std::size_t end = std::min(text.find_first_not_of("+-0123456789.,"), text.size());
    digits += text.substr(0, end);
    if (const std::size_t comma = digits.find(','); comma != std::string::npos) {
        if (digits.size() == comma + 4 && parse_number(digits.substr(0, comma)).value_or(0) != 0)
            throw Error("the comma in {} could mark thousands or decimals; leave it out, or use a point",
                        in_quotes(digits));
        digits[comma] = '.';
    }
    const auto number = parse_number(digits);
    if (!number) return std::nullopt;
    return Quantity{*number, std::string(trim(text.substr(end)))};
}

std::optional<double> in_unit(const std::optional<Quantity>& quantity, std::string_view unit) {
    if (!quantity) return std::nullopt;
    if (quantity->suffix.empty() || quantity->suffix == lower_case(unit)) return quantity->number;
    for (const UnitSpelling& spelling : kUnitSpellings) {
        if (spelling.unit == unit && spelling.typed == quantity->suffix) return quantity->number * spelling.factor;
    }
    // A density of atoms is as likely to be typed as "2k" as a frequency is.
    if (quantity->suffix == "k" && unit != "s") return quantity->number * 1e3;
    return std::nullopt;
}

[[noreturn]] void refuse_typed(const Argument& argument, std::string_view unit) {
    const std::string wanted = unit == "key"  ? "a number or a note, such as 60 or C4"
                               : unit == "Hz" ? "a number in Hz, such as 440, 2k or A4"
                               : unit == "s"  ? "a number in seconds, such as 0.5 or 40ms"
                               : unit.empty() ? "a number"
                                              : fmt::format("a number in {}", unit);
    throw Error("expected {}, found {}", wanted, in_quotes(std::get<std::string>(argument)));
}

}  // namespace

bool holds_a_key(const Parameter& parameter) {
    return std::ranges::any_of(split(parameter.id, '/'), [](std::string_view piece) {
        return piece == "key" || piece == "keys" || piece == "key_low" || piece == "key_high";
    });
}

double typed_value(const Argument& argument, const Parameter& parameter) {
    const std::optional<std::string> text = worded(argument);
    if (!text) return number_of(argument);
    if (holds_a_key(parameter)) return typed_key(argument);
    if (parameter.id == "setup/channel" && *text == "all") return 0;
    if (const auto key = key_named(*text); key && parameter.unit == "Hz") return 440 * std::exp2((*key - 69) / 12);
    const std::optional<Quantity> quantity = quantity_in(*text);
    if (const auto value = in_unit(quantity, parameter.unit)) return *value;
    if (!quantity || quantity->suffix != "%") refuse_typed(argument, parameter.unit);
    // Half of a level is 0.5. Half of a cutoff can only mean the middle of its control.
    const double share = quantity->number / 100;
    if (parameter.unit.empty() && parameter.type == ParameterType::Float) return share;
    return parameter.value_at(static_cast<float>(std::clamp(share, 0.0, 1.0)));
}

double typed_key(const Argument& argument) {
    const std::optional<std::string> text = worded(argument);
    if (!text) return number_of(argument);
    if (const auto key = key_named(*text)) return *key;
    const std::optional<Quantity> quantity = quantity_in(*text);
    if (!quantity || !quantity->suffix.empty()) refuse_typed(argument, "key");
    return quantity->number;
}

double typed_seconds(const Argument& argument) {
    const std::optional<std::string> text = worded(argument);
    if (!text) return number_of(argument);
    const std::optional<double> seconds = in_unit(quantity_in(*text), "s");
    if (!seconds) refuse_typed(argument, "s");
    return *seconds;
}

double typed_share(const Argument& argument, double whole) {
    const std::optional<std::string> text = worded(argument);
    if (!text) return number_of(argument);
    const std::optional<Quantity> quantity = quantity_in(*text);
    if (!quantity || (!quantity->suffix.empty() && quantity->suffix != "%")) refuse_typed(argument, "");
    return quantity->suffix.empty() ? quantity->number : quantity->number / 100 * whole;
}

}  // namespace rumore
