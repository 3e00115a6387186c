#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "rumore/parameters.h"

namespace rumore {

/// A sound: a value for every parameter, and words about it. A new one holds the defaults, and is silent.
struct Patch {
    Patch();

    /// Reads a patch file's contents. Throws std::invalid_argument with the id or line at fault, and what is allowed.
    static Patch from_json(std::string_view text);
    /// As rumore saves it: only what differs from the defaults.
    [[nodiscard]] std::string to_json() const;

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
