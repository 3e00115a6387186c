#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "rumore/parameters.h"

namespace rumore {

/// A sound: a value for every parameter, and words about it. A new one holds the defaults, and is silent.
struct Patch {
    Patch();

    /// These throw std::invalid_argument for an unknown id or choice. Numbers are constrained.
    void set(std::string_view id, float value);
    void set(std::string_view id, std::string_view choice);
    [[nodiscard]] float get(std::string_view id) const;

    bool operator==(const Patch&) const = default;

    std::string name;
    std::string description;
    std::string author;
    std::vector<std::string> tags;
    std::vector<std::string> macro_names;
    std::vector<float> values;  ///< By ParameterIndex.
};

}  // namespace rumore
