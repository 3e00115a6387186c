// OSC over UDP and TCP. The sockets are ours, because liblo cannot bind to loopback and blocks on a slow peer.
#pragma once

#include "io/osc/intake.h"
#include "support/event_loop.h"

namespace rumore::osc {

class Listener {
public:
    Listener() = default;
    Listener(const Listener&) = delete;
    Listener& operator=(const Listener&) = delete;
    virtual ~Listener() = default;

    [[nodiscard]] virtual int port() const = 0;
    /// Datagrams that the kernel had no room for.
    [[nodiscard]] virtual std::uint64_t dropped() { return 0; }
};

/// These throw std::system_error if the address cannot be bound.
std::unique_ptr<Listener> listen_udp(EventLoop& loop, Intake& intake, const std::string& address, int port);
std::unique_ptr<Listener> listen_tcp(EventLoop& loop, Intake& intake, const std::string& address, int port,
                                     const std::shared_ptr<int>& connections);

/// Calls `listen` for each address that the config means, and returns their names. Throws an Error that names `port`.
std::string on_each_address(const Config& config, const int& port, std::string_view flag,
                            const std::function<void(const std::string&)>& listen);

/// True if nothing has this port on loopback, for UDP or TCP.
bool port_is_free(int port);

class Server {
public:
    /// Listens where the controller's config says. Throws an Error that names a port that is busy.
    Server(EventLoop& loop, Controller& controller);

    [[nodiscard]] int port() const { return listeners_.front()->port(); }
    [[nodiscard]] const std::string& addresses() const { return addresses_; }
    [[nodiscard]] std::uint64_t dropped() const;
    Intake& intake() { return intake_; }
    /// Takes the config's `allow` and `password` anew.
    void reload();

private:
    void listen(EventLoop& loop, const Config& config);

    Intake intake_;
    std::vector<std::unique_ptr<Listener>> listeners_;
    std::string addresses_;
};

}  // namespace rumore::osc
