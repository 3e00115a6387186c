// A table's values as a JSON tree, in which a number in an id is a position in an array.
#pragma once

#include "core/patch/json.h"
#include "core/patch/value_table.h"
#include "core/sounds/parameters.h"

namespace rumore {

/// Changes the values that the tree names. `others` are the keys that the caller has taken out, for the error text.
/// A patch also has `sounds`.
void read_tree(const Json& tree, const ValueTable& table, std::span<float> values,
               std::span<const std::string_view> others, SoundNames* sounds = nullptr);

/// Adds the values that differ from their defaults to `tree`.
void write_tree(const ValueTable& table, std::span<const float> values, Json& tree);

/// Adds the names to a patch's tree.
void write_sounds(const SoundNames& sounds, Json& tree);

/// The oldest format that can hold these values.
int format_for(const ValueTable& table, std::span<const float> values);

Json value_json(const Parameter& parameter, float value);

}  // namespace rumore
