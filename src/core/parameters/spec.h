// The helpers with which a module declares its parameters.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>

#include "rumore/parameters.h"

namespace rumore {

/// One row of a table. Braces in an id repeat it: "value/{16}" or "{sine,saw}/level".
struct Spec {
    std::string_view id;
    ParameterType type = ParameterType::Float;
    float min = 0;
    float max = 1;
    float initial = 0;
    std::string_view unit = {};
    std::string_view description = {};
    Curve curve = Curve::Linear;
    bool modulatable = false;
    std::span<const std::string_view> choices = {};
    std::span<const int> allowed = {};
    std::optional<float> initial_of_others = {};
    bool lists_targets = false;

    template <class Member, class Value>
    [[nodiscard]] constexpr Spec changed(Member member, Value value) const {
        Spec copy = *this;
        copy.*member = value;
        return copy;
    }

    [[nodiscard]] constexpr Spec with(Curve other) const { return changed(&Spec::curve, other); }
    /// Marks a parameter that cannot be modulated, because it sets the voice's structure.
    [[nodiscard]] constexpr Spec fixed() const { return changed(&Spec::modulatable, false); }
    /// The default of every repeat but the first.
    [[nodiscard]] constexpr Spec others(float value) const { return changed(&Spec::initial_of_others, value); }
};

/// Rows under one prefix, which may repeat as an id does.
struct Table {
    std::string_view prefix;
    std::span<const Spec> rows;
};

template <class... Names>
constexpr std::array<std::string_view, sizeof...(Names)> names(Names... all) {
    return {all...};
}

namespace spec {

constexpr Spec real(std::string_view id, float min, float max, float initial, std::string_view unit,
                    std::string_view description) {
    return {id, ParameterType::Float, min, max, initial, unit, description, min > 0 ? Curve::Log : Curve::Linear, true};
}

/// A number in 0..1.
constexpr Spec amount(std::string_view id, float initial, std::string_view description) {
    return real(id, 0, 1, initial, "", description);
}

/// A time that starts at 0.
constexpr Spec duration(std::string_view id, float max, float initial, std::string_view description) {
    return real(id, 0, max, initial, "s", description).with(Curve::Cubic);
}

constexpr Spec integer(std::string_view id, float min, float max, float initial, std::string_view description) {
    return {id, ParameterType::Int, min, max, initial, "", description, Curve::Linear, true};
}

constexpr Spec one_of(std::string_view id, std::span<const int> allowed, float initial, std::string_view description) {
    Spec row =
        integer(id, static_cast<float>(allowed.front()), static_cast<float>(allowed.back()), initial, description);
    row.allowed = allowed;
    return row.fixed();
}

constexpr Spec toggle(std::string_view id, bool initial, std::string_view description) {
    return {id, ParameterType::Bool, 0, 1, initial ? 1.0F : 0.0F, "", description};
}

template <class Enum>
constexpr Spec choice(std::string_view id, std::span<const std::string_view> choices, Enum initial,
                      std::string_view description) {
    Spec row{
        id,         ParameterType::Choice, 0, static_cast<float>(choices.size() - 1), static_cast<float>(initial), "",
        description};
    row.choices = choices;
    return row;
}

/// A choice of "none" or any parameter that can be modulated.
constexpr Spec target(std::string_view id, std::string_view description) {
    Spec row{id, ParameterType::Choice, 0, 0, 0, "", description};
    row.lists_targets = true;
    return row;
}

constexpr Spec tune(std::string_view id = "tune") { return real(id, -48, 48, 0, "semitones", "Transposition"); }
constexpr Spec fine(std::string_view id = "fine") { return real(id, -100, 100, 0, "cents", "Fine tuning"); }

}  // namespace spec
}  // namespace rumore
