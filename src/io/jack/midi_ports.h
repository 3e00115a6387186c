#pragma once

#include <array>

#include "io/jack/callback_gate.h"
#include "io/jack/client.h"
#include "io/midi/midi_selection.h"

namespace rumore::jack {

/// `midi_in`, which anyone may connect to, and a port for each source that we attach by ourselves. A source has a port
/// to itself so that its keys, and no others, can be lifted when it goes.
class MidiPorts {
public:
    MidiPorts(const Client& client, const CallbackGate& gate, MidiBridge& bridge);
    /// The process callback must have stopped using it.
    ~MidiPorts();
    MidiPorts(const MidiPorts&) = delete;
    MidiPorts& operator=(const MidiPorts&) = delete;

    /// Attaches the selected sources, which by default are all hardware, and lets go of the others. Without `hardware`,
    /// it leaves physical ports alone.
    void scan(const MidiSelection& selection, bool hardware);
    /// The names for the status.
    [[nodiscard]] std::vector<std::string> attached() const;
    /// Every source that the last scan found, whether or not it is attached.
    [[nodiscard]] std::vector<ListedMidiInput> listing() const;
    [[nodiscard]] jack_port_t* main_port() const { return inputs_[0].port; }

    /// Process callback. With no playback, the sound is on another system's clock, and the bytes cross the bridge.
    void read(jack_nframes_t frames, Playback* playback) noexcept;

    /// Any thread.
    template <class Visit>
    void for_each_port(const Visit& visit) const {
        for (const Input& input : inputs_) {
            if (jack_port_t* port = input.port) visit(port);
        }
    }

private:
    struct Input {
        std::atomic<jack_port_t*> port = nullptr;  ///< Null while the place is free.
        int number = 0;                            ///< On the bridge.
        std::string source;
    };

    void open(Input& input, const std::string& name);
    void close(Input& input);
    void attach(const std::string& source);

    const Client& client_;
    const CallbackGate& gate_;
    MidiBridge& bridge_;
    std::array<Input, kMidiPorts> inputs_;
    std::vector<std::string> found_;
};

}  // namespace rumore::jack
