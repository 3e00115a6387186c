#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "rumore/parameters.h"

namespace rumore {

/// A list of parameters, and the tree that their ids form.
class ValueTable {
public:
    explicit ValueTable(std::span<const Parameter> all);

    const Parameter& operator[](std::size_t index) const { return all_[index]; }
    [[nodiscard]] std::size_t size() const { return all_.size(); }
    [[nodiscard]] std::span<const std::string_view> ids() const { return ids_; }
    [[nodiscard]] std::optional<std::size_t> find(std::string_view id) const;
    [[nodiscard]] bool has_branch(std::string_view prefix) const { return branches_.contains(prefix); }
    /// The names directly under a branch; "" is the root.
    [[nodiscard]] std::vector<std::string_view> children(std::string_view prefix) const;
    [[nodiscard]] std::vector<float> defaults() const;

private:
    std::span<const Parameter> all_;
    std::vector<std::string_view> ids_;
    std::unordered_map<std::string_view, std::size_t> indices_;
    std::unordered_set<std::string_view> branches_;
};

const ValueTable& patch_table();

/// What a part has besides its patch, in the order of `setup_table`.
enum class Setup : std::uint8_t {
    Enabled,
    Channel,
    KeyLow,
    KeyHigh,
    Transpose,
    Volume,
    Pan,
    Mpe,
    ProgramChange,
    Output,
    Delay,
    Reverb,
    DroneFrequency,
    DroneOn,
    SequencerRun
};
const ValueTable& setup_table();

/// What all parts share, in the order of `master_table`.
enum class Global : std::uint8_t { Volume, Tempo, Clock, Reference };
/// After those come the parameters of the shared delay and reverb.
const ValueTable& master_table();

/// For one of the shared effects' rows in `master_table`, the patch's parameter that it stands for.
std::optional<ParameterIndex> shared_effect_parameter(std::size_t master_index);

/// "0 to 1", "true or false", "saw, sine"
std::string allowed_values(const Parameter& parameter);

/// A choice's index. Throws an Error that says what is allowed.
float choice_named(const Parameter& parameter, std::string_view name);

std::string_view type_name(const Parameter& parameter);
std::string_view curve_name(const Parameter& parameter);

}  // namespace rumore
