// The virtual input, and the hardware inputs as they come and go.
#pragma once

#include "io/audio/midi_bridge.h"
#include "store/config.h"

namespace rumore {

/// Its calls can block, so the daemon makes them on a thread of their own.
class MidiInputs {
public:
    MidiInputs(const Config& config, MidiBridge& bridge);
    ~MidiInputs();
    MidiInputs(const MidiInputs&) = delete;
    MidiInputs& operator=(const MidiInputs&) = delete;

    /// Call before anything connects to JACK: on a new connection, libjack frees what a dead server left open.
    void drop_dead_server();
    /// Call a few times a second.
    void scan();
    void close();

    [[nodiscard]] std::vector<std::string> attached() const;

    /// `system` is "alsa" or "jack".
    static std::vector<std::string> list(const std::string& system);

private:
    class System;

    void connect(std::unique_ptr<System>& system, const std::string& name);

    const Config& config_;
    MidiBridge& bridge_;
    std::unique_ptr<System> alsa_;
    std::unique_ptr<System> jack_;
    double next_attempt_ = 0;
};

}  // namespace rumore
