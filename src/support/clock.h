#pragma once

#include <chrono>

namespace rumore {

/// Linux reads this clock without a system call, so the audio thread may.
inline double steady_seconds() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

inline std::chrono::steady_clock::time_point steady_point(double seconds) {
    return std::chrono::steady_clock::time_point(
        std::chrono::ceil<std::chrono::nanoseconds>(std::chrono::duration<double>(seconds)));
}

}  // namespace rumore
