// JSON as people type it.
#pragma once

#include <nlohmann/json.hpp>
#include <span>

#include "core/patch/format.h"
#include "support/error.h"
#include "support/text.h"

namespace rumore {

/// Keeps its keys in order, so that saved files read as the reference does.
using Json = nlohmann::ordered_json;

/// Allows any common encoding, comments and trailing commas. Refuses duplicate keys, over `limit` bytes and over 32
/// levels.
Json parse_json(std::string_view bytes, std::size_t limit = kMebibyte);

/// Never throws over bad UTF-8. An `indent` below 0 gives one line.
std::string json_text(const Json& json, int indent = -1);

/// Requires an object of a format that this release reads, and removes "format" and "$schema" from it.
void open_document(Json& document);

/// Removes a key from an object and returns its value, or null.
Json take(Json& object, const std::string& key);

/// Throws if the object has any key left, naming the nearest of `known`.
void refuse_others(const Json& object, std::span<const std::string_view> known);

/// These throw an Error for a value of the wrong kind. Null counts as empty.
std::string to_text(const Json& value);
std::vector<std::string> to_texts(const Json& value);
Json to_list(Json value);
Json to_object(Json value);
/// These also take the value written as a string.
double to_number(const Json& value);
std::int64_t to_integer(const Json& value, std::int64_t min, std::int64_t max);
bool to_bool(const Json& value);

/// A float without the digits that widening it would add.
Json short_number(float value);

}  // namespace rumore
