#pragma once

#include <chrono>
#include <ctime>

namespace rumore {

/// Linux reads this clock without a system call, so the audio thread may.
inline double steady_seconds() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

inline std::chrono::steady_clock::time_point steady_point(double seconds) {
    return std::chrono::steady_clock::time_point(
        std::chrono::ceil<std::chrono::nanoseconds>(std::chrono::duration<double>(seconds)));
}

/// The calling thread's CPU time. A system call, so not for the audio thread.
inline double cpu_seconds() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) * 1e-9;
}

}  // namespace rumore
