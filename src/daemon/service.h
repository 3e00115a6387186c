// What systemd is told. Without systemd, or libsystemd at build time, it is nothing.
#pragma once

#include <cstdint>
#include <string>

#ifdef RUMORE_SYSTEMD
#include <systemd/sd-daemon.h>
#endif

namespace rumore {

inline void notify_service([[maybe_unused]] const std::string& state) {
#ifdef RUMORE_SYSTEMD
    sd_notify(0, state.c_str());
#endif
}

/// How long the daemon may go without a sign of life, or 0 if it is not watched.
inline double watchdog_seconds() {
    std::uint64_t microseconds = 0;
#ifdef RUMORE_SYSTEMD
    if (sd_watchdog_enabled(0, &microseconds) <= 0) return 0;
#endif
    return static_cast<double>(microseconds) * 1e-6;
}

}  // namespace rumore
