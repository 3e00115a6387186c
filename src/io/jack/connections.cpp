#include "io/jack/connections.h"

#include <algorithm>

namespace rumore::jack {
namespace {

/// A server that is shutting down breaks connections too, so only one that stays broken was broken by the user.
constexpr int kRoundsToForget = 5;
/// A client's ports exist before it is active, and until then the server refuses them and logs an error.
constexpr int kRoundsBetweenAttempts = 5;

}  // namespace

void Connections::request(const jack_port_t* own, const std::string& peer) {
    known_[jack_port_short_name(own)][peer] = {.awaited = true};
}

void Connections::drop(const Client& client, const jack_port_t* own, const std::string& device) {
    const std::string prefix = device + ':';
    std::erase_if(known_[jack_port_short_name(own)],
                  [&](const auto& entry) { return entry.first.starts_with(prefix); });
    for (const std::string& peer : client.peers(own)) {
        if (peer.starts_with(prefix)) jack_disconnect(client.handle(), jack_port_name(own), peer.c_str());
    }
}

void Connections::server_lost() {
    for (auto& [own, peers] : known_) {
        for (auto& [peer, state] : peers) state = {.awaited = true};
    }
}

void Connections::update(const Client& client, std::span<jack_port_t* const> own_ports) {
    for (const jack_port_t* own : own_ports) {
        std::map<std::string, State>& peers = known_[jack_port_short_name(own)];
        const std::vector<std::string> present = client.peers(own);
        for (const std::string& peer : present) peers[peer] = {.physical = client.is_physical(peer)};
        for (auto entry = peers.begin(); entry != peers.end();) {
            const bool keep = std::ranges::find(present, entry->first) != present.end() ||
                              follow_missing(client, own, entry->first, entry->second);
            entry = keep ? std::next(entry) : peers.erase(entry);
        }
    }
}

bool Connections::follow_missing(const Client& client, const jack_port_t* own, const std::string& peer, State& state) {
    if (!client.has_port(peer) && (state.awaited || state.physical)) {
        state = {.awaited = true};
        return true;
    }
    if (!state.awaited) return ++state.rounds < kRoundsToForget;
    if (state.rounds++ % kRoundsBetweenAttempts != 0) return true;
    const bool is_output = (jack_port_flags(own) & JackPortIsOutput) != 0;
    if (is_output ? client.connect(jack_port_name(own), peer) : client.connect(peer, jack_port_name(own)))
        state = {.physical = client.is_physical(peer)};
    return true;
}

}  // namespace rumore::jack
