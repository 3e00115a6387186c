#pragma once

#include "io/jack/connections.h"
#include "io/jack/node.h"

namespace rumore::jack {

/// What outlasts a server.
struct Wiring {
    Connections connections;
    /// The devices that we have connected to by ourselves. That is done once, and after it the user decides.
    std::string output_device;
    std::string input_device;
};

/// Plays through a node's audio ports. Throws an Error that names the cause.
std::unique_ptr<Stream> open_stream(std::shared_ptr<Node> node, Wiring& wiring, const StreamWish& wish);

}  // namespace rumore::jack
