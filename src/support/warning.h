// Lets code in the engine library report a doubtful input without depending on the program's log.
#pragma once

#include <atomic>
#include <string>

namespace rumore {

/// The program points this at its log. While it is null, warnings are dropped.
inline std::atomic<void (*)(const std::string&)> warning_handler = nullptr;

inline void report_warning(const std::string& text) {
    if (const auto handler = warning_handler.load()) handler(text);
}

}  // namespace rumore
