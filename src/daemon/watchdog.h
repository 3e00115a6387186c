#pragma once

#include <utility>

#include "daemon/service.h"

namespace rumore {

/// Tells systemd that the daemon is alive, for as long as audio is rendered and the devices' thread is not stuck.
class Watchdog {
public:
    /// `heartbeat` is when the devices' thread last finished a round.
    void check(double now, double heartbeat, std::uint64_t frames) {
        const double timeout = now >= next_check_ ? watchdog_seconds() : 0;
        if (timeout <= 0) return;
        if (now - heartbeat < timeout && frames != std::exchange(frames_, frames)) notify_service("WATCHDOG=1");
        next_check_ = now + timeout / 4;
    }

private:
    double next_check_ = 0;
    std::uint64_t frames_ = 0;
};

}  // namespace rumore
