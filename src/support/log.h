// Logs go to standard error. Any thread but the audio thread may write them.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <string>

namespace rumore::log {

enum class Level : std::uint8_t { Debug, Info, Warning, Error };

/// "trace", "debug", "info", "warn", "warning", "error" or "off".
void set_level(const std::string& name);

/// Control characters are escaped. A repeated warning is logged once, then counted, and a flood is cut short.
void write(Level level, const std::string& text);

/// Logs the counts of suppressed warnings once their minute is over, or at once with `all`.
void flush_repeats(bool all = false);

template <class... Arguments>
void debug(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    write(Level::Debug, fmt::format(format, std::forward<Arguments>(arguments)...));
}

template <class... Arguments>
void info(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    write(Level::Info, fmt::format(format, std::forward<Arguments>(arguments)...));
}

template <class... Arguments>
void warn(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    write(Level::Warning, fmt::format(format, std::forward<Arguments>(arguments)...));
}

}  // namespace rumore::log
