// The ALSA sequencer's virtual input, and the hardware inputs as they come and go.
#pragma once

#include "io/audio/midi_bridge.h"
#include "io/midi/midi_selection.h"
#include "store/config.h"

namespace rumore {

/// Its calls can block, so the daemon makes them on a thread of their own.
class MidiInputs {
public:
    MidiInputs(const Config& config, MidiBridge& bridge);
    ~MidiInputs();
    MidiInputs(const MidiInputs&) = delete;
    MidiInputs& operator=(const MidiInputs&) = delete;

    /// Call a few times a second.
    void scan(const MidiSelection& selection);
    void close();

    [[nodiscard]] std::vector<std::string> attached() const;
    /// Every input that the last scan found, whether or not it is attached.
    [[nodiscard]] std::vector<ListedMidiInput> listing() const;

    static std::vector<std::string> list();

private:
    class System;

    void connect();

    const Config& config_;
    MidiBridge& bridge_;
    std::unique_ptr<System> alsa_;
    double next_attempt_ = 0;
};

}  // namespace rumore
