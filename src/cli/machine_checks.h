// The checks of `rumore doctor` that are about the machine and its limits.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace rumore::cli {

struct Finding {
    std::string check;
    std::string level;  ///< "ok", "warning" (it may crackle) or "problem" (it will be silent)
    std::string detail;
    std::string advice = {};
};

/// `daemon_has_it` is empty if no daemon is running.
Finding check_priority(bool on_jack, std::optional<bool> daemon_has_it);
Finding check_memory_lock();
Finding check_group();
Finding check_governor();

/// The power supply and throttling. Empty on anything but a Raspberry Pi.
std::vector<Finding> check_pi_firmware();

}  // namespace rumore::cli
