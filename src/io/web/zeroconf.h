#pragma once

#include <thread>

namespace rumore::web {

/// Announces OSC and OSCQuery through Avahi for as long as it lives. Without Avahi it does nothing.
class Zeroconf {
public:
    /// An `http_port` of 0 leaves OSCQuery out.
    Zeroconf(int osc_port, int http_port);

private:
    std::jthread thread_;
};

}  // namespace rumore::web
