#include "io/jack/backend.h"

#include "io/jack/node_stream.h"
#include "support/clock.h"
#include "support/error.h"
#include "support/log.h"

namespace rumore::jack {

Backend::Backend(MidiBridge* midi) : midi_(midi), wiring_(std::make_unique<Wiring>()) {}
Backend::~Backend() = default;

std::unique_ptr<Stream> Backend::open(const std::string& system, const StreamWish& wish) {
    if (system != "jack") return open_device(system, wish);
    drop_dead_server();
    if (!node_) join_server();
    return open_stream(node_, *wiring_, wish);
}

void Backend::drop_dead_server() {
    // A stream that still has the node reports its fault in the next round, and lets go then.
    if (!node_ || !node_->dead() || node_.use_count() > 1) return;
    if (on_server_lost) on_server_lost();
    node_.reset();
    wiring_->connections.server_lost();
}

void Backend::maintain() {
    if (!node_ && midi_ != nullptr && steady_seconds() >= next_attempt_) {
        try {
            join_server();
        } catch (const Error& error) {
            if (std::exchange(last_problem_, error.what()) != error.what()) log::debug("MIDI: jack: {}", error.what());
        }
    }
    if (graph_is_settled()) wiring_->connections.update(node_->client(), node_->public_ports());
}

void Backend::scan_midi(const MidiSelection& selection, bool hardware) {
    if (!serves_midi()) return;
    try {
        node_->midi()->scan(selection, hardware);
    } catch (const Error& error) {
        log::warn("MIDI: {}", error.what());
    }
}

std::vector<std::string> Backend::midi_inputs() const {
    return node_ && midi_ != nullptr ? node_->midi()->attached() : std::vector<std::string>();
}

std::vector<ListedMidiInput> Backend::midi_listing() const {
    return node_ && midi_ != nullptr ? node_->midi()->listing() : std::vector<ListedMidiInput>();
}

std::vector<AudioDevice> Backend::devices() const {
    if (!node_) return survey().devices;
    return node_->dead() ? std::vector<AudioDevice>() : node_->client().devices();
}

void Backend::end_export() {
    if (node_) node_->end_export();
}

void Backend::close() { node_.reset(); }

/// For an export, jackd takes the sound card's connections away, and afterwards puts the whole graph back as it was.
bool Backend::graph_is_settled() const { return node_ && !node_->dead() && !node_->freewheeling(); }

void Backend::join_server() {
    constexpr double kRetrySeconds = 0.7;
    next_attempt_ = steady_seconds() + kRetrySeconds;
    node_ = std::make_shared<Node>(midi_);
    if (const MidiRelay* relay = node_->relay())
        wiring_->connections.request(node_->midi()->main_port(), jack_port_name(relay->output()));
    if (midi_ != nullptr) log::info("MIDI: the jack input '{}:midi_in' is open", node_->client().name());
}

Survey survey() {
    try {
        const Client client("rumore-survey");
        return {client.devices(), client.ports(JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput),
                jack_is_realtime(client.handle()) == 0};
    } catch (const Error&) {
        return {};
    }
}

}  // namespace rumore::jack
