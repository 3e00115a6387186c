#pragma once

#include <string>
#include <vector>

#include "core/engine/synth.h"

namespace rumore {

/// What /status tells beside the engine's own figures.
struct Health {
    std::string audio = "offline";
    std::string device;
    int buffer = 0;
    float load = 0;
    float peak_load = 0;
    std::uint64_t xruns = 0;
    std::uint64_t lost = 0;  ///< Packets, MIDI bytes and recorded buffers that found no room.
    bool realtime = false;
    bool locked = false;
    std::vector<std::string> midi;
    std::string patch;
    std::string recording;
    std::size_t subscribers = 0;
    int osc_port = 0;
    double uptime = 0;
    double latency = 0;
    int midi_delay = 0;  ///< In frames.
    bool freewheeling = false;
    int outputs = 1;
    bool password = false;
};

std::string status_text(const Synth& synth, const Health& health);

}  // namespace rumore
