#include "store/command.h"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "support/text.h"

namespace rumore {
namespace {

struct ArgumentText {
    std::string operator()(double number) const { return number_text(static_cast<float>(number)); }
    std::string operator()(std::int32_t number) const { return std::to_string(number); }
    std::string operator()(const Bytes& bytes) const { return fmt::format("{}", fmt::join(bytes, " ")); }

    std::string operator()(const std::string& text) const {
        std::string shown = printable(text, SIZE_MAX);
        if (!text.empty() && text.find_first_of(" \"#") == std::string::npos && !parse_number(text)) return shown;
        std::string quoted = "\"";
        for (const char letter : shown) quoted.append(letter == '"' || letter == '\\' ? "\\" : "").push_back(letter);
        return quoted + '"';
    }
};

/// "0x90", the usual way to write a MIDI byte.
std::optional<std::int32_t> parse_hex_byte(std::string_view word) {
    if (word.size() < 3 || lower_case(word.substr(0, 2)) != "0x") return std::nullopt;
    std::uint8_t byte = 0;
    const char* const last = std::to_address(word.end());
    const auto [end, problem] = std::from_chars(&word[2], last, byte, 16);
    if (problem != std::errc() || end != last) return std::nullopt;
    return byte;
}

}  // namespace

Argument parse_argument(std::string_view address, std::string_view word) {
    for (const std::string_view ending :
         {"/login", "/load", "/save", "/name", "/scl", "/kbm", "/delete", "/rename", "/restore", "/info", "/favourite",
          "/title", "/description", "/author", "/tags", "/macro_name", "/setlist"}) {
        if (address.ends_with(ending)) return std::string(word);
    }
    if (address.ends_with("/midi")) {
        if (const auto byte = parse_hex_byte(word)) return *byte;
    }
    const auto number = parse_number(word);
    if (!number) return std::string(word);
    if (word.find_first_not_of("-0123456789") != std::string_view::npos || std::abs(*number) > INT32_MAX)
        return *number;
    return static_cast<std::int32_t>(*number);
}

std::string command_text(const Command& command) {
    std::string text = printable(command.address);
    for (const Argument& argument : command.arguments) text.append(" ").append(std::visit(ArgumentText(), argument));
    return text;
}

}  // namespace rumore
