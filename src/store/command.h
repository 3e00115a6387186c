#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace rumore {

using Bytes = std::vector<std::uint8_t>;
using Argument = std::variant<double, std::int32_t, std::string, Bytes>;

/// What every input becomes, whether it came as OSC, as MIDI or from a score. Replies have the same form.
struct Command {
    std::string address;
    std::vector<Argument> arguments;

    bool operator==(const Command&) const = default;
};

/// A word as it is typed in a score or a shell: a number, or else text.
/// What follows an address that takes a name is always text.
Argument parse_argument(std::string_view address, std::string_view word);

/// The command as a line of a text score.
std::string command_text(const Command& command);

}  // namespace rumore
