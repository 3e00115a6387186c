// Audio and MIDI on JACK, through one client that follows the server as it comes and goes.
#pragma once

#include "io/audio/stream.h"
#include "io/midi/midi_selection.h"

namespace rumore::jack {

class Node;
struct Wiring;

/// Its calls can block, so the daemon makes them on a thread of their own. It must outlive its streams.
class Backend {
public:
    /// With no bridge, it is for audio only.
    explicit Backend(MidiBridge* midi = nullptr);
    ~Backend();
    Backend(const Backend&) = delete;
    Backend& operator=(const Backend&) = delete;

    /// A StreamOpener for every system: it passes the others on to `open_device`.
    std::unique_ptr<Stream> open(const std::string& system, const StreamWish& wish);

    /// Lets go of a dead server. Call it before anything connects to JACK: on a new connection, libjack frees
    /// whatever a dead server left open.
    void drop_dead_server();
    /// Called just before that, so that other clients of the same server can be closed too.
    std::function<void()> on_server_lost;
    [[nodiscard]] bool serves_midi() const { return midi_ != nullptr && graph_is_settled(); }
    /// Looks for a server if MIDI needs one, and keeps the connections. Call it about ten times a second.
    void maintain();
    /// As MidiPorts::scan. Call it a few times a second.
    void scan_midi(const MidiSelection& selection, bool hardware);
    [[nodiscard]] std::vector<std::string> midi_inputs() const;
    [[nodiscard]] std::vector<ListedMidiInput> midi_listing() const;
    /// The server's devices, if one is running.
    [[nodiscard]] std::vector<AudioDevice> devices() const;
    /// Takes the server out of freewheel mode. Call it before any other JACK client of this process closes.
    void end_export();
    void close();

private:
    [[nodiscard]] bool graph_is_settled() const;
    void join_server();

    MidiBridge* midi_;
    std::unique_ptr<Wiring> wiring_;
    std::shared_ptr<Node> node_;
    double next_attempt_ = 0;
    std::string last_problem_;
};

/// What a server has, if one is running.
struct Survey {
    std::vector<AudioDevice> devices;
    std::vector<std::string> midi_sources;
    bool lacks_priority = false;
};

Survey survey();

}  // namespace rumore::jack
