#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace rumore {

inline constexpr std::size_t kMebibyte = std::size_t{1} << 20;
/// The most bytes in a kit, a scene or the state.
inline constexpr std::size_t kLargestDocument = 32 * kMebibyte;

/// A file as people save it (byte-order mark, UTF-16, Windows-1252, any line ends) as UTF-8 with "\n".
std::string decode_text(std::string_view bytes);

[[nodiscard]] bool is_utf8(std::string_view text);

/// Safe for a terminal, a log line or JSON: control characters and stray bytes become \xNN, and the text is
/// truncated at `limit`.
std::string printable(std::string_view text, std::size_t limit = 200);

/// Printable, short, and in quotes.
std::string in_quotes(std::string_view text);

std::string lower_case(std::string_view text);
std::string_view trim(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);

/// Removes the first line from `text` and returns it.
std::string_view take_line(std::string_view& text);

/// The whole text as a decimal number, in any locale.
std::optional<double> parse_number(std::string_view text);

/// true, on, yes or 1, and their opposites, in any letter case.
std::optional<bool> parse_bool(std::string_view text);

/// The shortest text that reads back as this float.
std::string number_text(float value);

/// "; did you mean 'name'?" for the nearest of `names`, or nothing if there are none.
std::string suggest(std::string_view wrong, std::span<const std::string_view> names);
std::string suggest(std::string_view wrong, std::span<const std::string> names);

/// "a, b, c"
std::string listed(std::span<const std::string_view> names);

}  // namespace rumore
