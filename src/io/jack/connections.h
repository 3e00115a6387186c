#pragma once

#include <map>
#include <span>

#include "io/jack/client.h"

namespace rumore::jack {

/// Remembers what our ports are connected to, so that a server that restarts, or a sound card that is plugged back
/// in, gets the same connections.
class Connections {
public:
    /// Has the next `update` connect one of our ports, or a later one if the peer is not there yet.
    void request(const jack_port_t* own, const std::string& peer);
    /// Breaks and forgets one of our outputs' connections to a device. Those to other clients stay.
    void drop(const Client& client, const jack_port_t* own, const std::string& device);
    /// After this, each connection is made again as soon as both of its ports exist.
    void server_lost();
    /// Call it about ten times a second.
    void update(const Client& client, std::span<jack_port_t* const> own_ports);

private:
    struct State {
        bool awaited = false;   ///< It is ours to make.
        bool physical = false;  ///< The peer is a sound card's or a MIDI device's.
        int rounds = 0;         ///< For how long it has been missing although it could be there.
    };

    /// Returns false if the connection is to be forgotten.
    static bool follow_missing(const Client& client, const jack_port_t* own, const std::string& peer, State& state);

    /// By our port's short name, and then by the peer's whole name.
    std::map<std::string, std::map<std::string, State>> known_;
};

}  // namespace rumore::jack
