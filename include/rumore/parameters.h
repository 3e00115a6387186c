// The description of every parameter in a patch. All of this may be used from any thread.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace rumore {

/// A position in `parameters()`. It may differ between releases: store the id, and look the index up.
using ParameterIndex = std::uint16_t;

enum class ParameterType : std::uint8_t { Float, Int, Bool, Choice };

/// How a control position x in 0..1 maps to a value.
enum class Curve : std::uint8_t {
    Linear,
    Log,            ///< min · (max/min)^x
    Cubic,          ///< max · x³
    MirroredCubic,  ///< max · (2x − 1)³
};

/// Values are floats for every type: a bool is 0 or 1, and a choice is its index.
struct Parameter {
    std::string id;
    ParameterType type = ParameterType::Float;
    float min = 0;
    float max = 1;
    float initial = 0;
    Curve curve = Curve::Linear;
    std::span<const std::string_view> choices;
    std::span<const int> allowed;  ///< If not empty, the only values that an integer takes.
    std::string_view unit;
    std::string_view description;
    bool modulatable = false;
    bool by_name_only = false;  ///< A choice whose indices may differ between releases.

    /// The nearest value that the parameter can take.
    [[nodiscard]] float constrain(float value) const;
    [[nodiscard]] float position_of(float value) const;
    [[nodiscard]] float value_at(float position) const;
    /// The index of a choice, in any letter case.
    [[nodiscard]] std::optional<float> find_choice(std::string_view name) const;
};

std::span<const Parameter> parameters();

std::optional<ParameterIndex> find_parameter(std::string_view id);

}  // namespace rumore
