#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string_view>

namespace rumore {

/// A failure whose text is meant for the user.
class Error : public std::runtime_error {
public:
    template <class... Arguments>
    explicit Error(fmt::format_string<Arguments...> format, Arguments&&... arguments)
        : std::runtime_error(fmt::format(format, std::forward<Arguments>(arguments)...)) {}
};

/// Runs `action`, and puts `where` before the text of any Error.
template <class Action>
auto within(std::string_view where, const Action& action) {
    try {
        return action();
    } catch (const Error& error) {
        throw Error("{}: {}", where, error.what());
    }
}

}  // namespace rumore
