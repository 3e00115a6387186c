#pragma once

#include <map>

#include "io/midi/port_names.h"
#include "session/device_control.h"

namespace rumore {

/// Which MIDI inputs to listen to.
struct MidiSelection {
    std::span<const std::string> configured;    ///< Parts of names, from the config.
    const std::map<std::string, bool>& chosen;  ///< While running, by listed names. These win.

    /// `by_default` is what holds for this port if the config names none.
    [[nodiscard]] bool takes(const std::string& port_name, const std::string& listed_name, bool by_default) const {
        if (const auto choice = chosen.find(listed_name); choice != chosen.end()) return choice->second;
        return configured.empty() ? by_default : is_named(port_name, configured);
    }
};

}  // namespace rumore
