// The checks of `rumore doctor` that are about the machine and its limits. Any thread may make them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "support/files.h"

namespace rumore::checks {

struct Finding {
    std::string check;
    std::string level;  ///< "ok", "warning" (it may crackle) or "problem" (it will be silent)
    std::string detail;
    std::string advice = {};
};

/// Where the sound goes, or would go. The system is empty if there is nowhere.
struct AudioRoute {
    std::string system;
    std::string device;
};

struct RunningDaemon {
    AudioRoute route;
    std::uint64_t xruns = 0;
    bool realtime = false;
};

Finding check_daemon(const RunningDaemon& daemon);
Finding check_mixer(const AudioRoute& route);
Finding check_midi();
Finding check_folder(const Path& data_folder);

/// For the daemon itself. Unlike `check_priority` it does not ask JACK, where a new client could cause a dropout.
Finding check_own_priority(const RunningDaemon& daemon);
/// `daemon_has_it` is empty if no daemon is running.
Finding check_priority(bool on_jack, std::optional<bool> daemon_has_it);
Finding check_memory_lock();
Finding check_group();
Finding check_governor();

/// The power supply and throttling. Empty on anything but a Raspberry Pi.
std::vector<Finding> check_pi_firmware();

}  // namespace rumore::checks
