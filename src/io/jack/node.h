#pragma once

#include <optional>

#include "io/jack/audio_ports.h"
#include "io/jack/midi_ports.h"
#include "io/jack/midi_relay.h"
#include "io/jack/transport.h"

namespace rumore::jack {

/// rumore's place in the graph of one server: its ports, and the one callback that reads MIDI and renders audio.
/// libjack calls it on threads of its own and may cancel them, so they share nothing with us but atomics.
class Node {
public:
    /// With no bridge there are no MIDI ports. Throws an Error.
    explicit Node(MidiBridge* bridge);
    ~Node();
    Node(const Node&) = delete;
    Node& operator=(const Node&) = delete;

    /// Gives the callback an engine to run, or takes it away. The one before is no longer in use when this returns.
    void play(Playback* playback);

    /// For a stream that has given up waiting. The node is then `stalled` until its callback runs again.
    void note_stall() { stalled_at_ = cycles(); }
    [[nodiscard]] bool stalled() const { return stalled_at_ == cycles(); }
    [[nodiscard]] bool dead() const { return dead_; }
    [[nodiscard]] bool freewheeling() const { return freewheeling_; }
    void end_export();
    [[nodiscard]] std::uint64_t cycles() const { return gate_.cycles(); }
    [[nodiscard]] int rate() const { return static_cast<int>(jack_get_sample_rate(client().handle())); }
    /// The frames from our first output to the speakers, by the server's account.
    [[nodiscard]] jack_nframes_t playback_latency() const;
    /// The ports that the user connects.
    [[nodiscard]] std::vector<jack_port_t*> public_ports() const;

    [[nodiscard]] const Client& client() const { return *client_; }
    /// Null on a server that has aliases.
    [[nodiscard]] const MidiRelay* relay() const { return relay_ ? &*relay_ : nullptr; }
    AudioPorts& audio() { return audio_; }
    MidiPorts* midi() { return midi_ ? &*midi_ : nullptr; }

private:
    void keep_released_midi_name();
    void set_callbacks();
    [[gnu::noinline]] void process(jack_nframes_t frames) noexcept;
    void report_latency(jack_latency_callback_mode_t mode) const;

    std::optional<Client> client_;
    CallbackGate gate_;
    AudioPorts audio_;
    std::optional<MidiPorts> midi_;
    std::optional<MidiRelay> relay_;
    Transport transport_;
    std::atomic<Playback*> playback_ = nullptr;
    std::atomic<bool> running_ = false;
    std::atomic<bool> dead_ = false;
    std::atomic<bool> freewheeling_ = false;
    std::atomic<bool> xrun_ = false;
    std::optional<std::uint64_t> stalled_at_;
    bool stack_touched_ = false;
};

}  // namespace rumore::jack
