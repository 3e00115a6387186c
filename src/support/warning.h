// Lets code in the engine library report a doubtful input without depending on the program's log.
#pragma once

#include <atomic>
#include <string>
#include <string_view>

namespace rumore {

/// The program points this at its log. While it is null, warnings are dropped.
inline std::atomic<void (*)(const std::string&)> warning_handler = nullptr;

/// While one lives, the warnings of its thread begin with `where`, such as a file's name. They nest.
class WarningContext {
public:
    explicit WarningContext(std::string_view where) : outer_length_(prefix().size()) {
        prefix().append(where).append(": ");
    }
    ~WarningContext() { prefix().resize(outer_length_); }
    WarningContext(const WarningContext&) = delete;
    WarningContext& operator=(const WarningContext&) = delete;

    static std::string& prefix() {
        thread_local std::string text;
        return text;
    }

private:
    std::size_t outer_length_;
};

inline void report_warning(const std::string& text) {
    if (const auto handler = warning_handler.load()) handler(WarningContext::prefix() + text);
}

/// A null is usually a script's NaN or missing value, so it should not pass for the default in silence.
inline void report_null(const std::string& id) { report_warning(id + ": null is read as if it were left out"); }

}  // namespace rumore
