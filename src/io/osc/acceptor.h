#pragma once

// clang-format off
#include "io/osc/sockets.h"
// clang-format on
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>

#include "support/log.h"

namespace rumore::osc {

using Tcp = asio::ip::tcp;

/// A connection holds one of a limited number for as long as it keeps this.
using Seat = std::shared_ptr<void>;

inline void shut(Tcp::socket& socket) {
    ErrorCode ignored;
    socket.close(ignored);  // NOLINT(bugprone-unused-return-value)
}

/// Accepts TCP connections from those who are let in, while there is room.
class Acceptor final : public Listener {
public:
    using Serve = std::function<void(Tcp::socket, const std::string& peer, Seat)>;

    Acceptor(EventLoop& loop, const Admission& admission, const std::string& address, int port,
             std::shared_ptr<int> connections, Serve serve)
        : admission_(admission),
          acceptor_(loop.context()),
          pause_(loop.context()),
          connections_(std::move(connections)),
          serve_(std::move(serve)) {
        bind(acceptor_, address, port, true);
        acceptor_.listen();
        accept();
    }

    [[nodiscard]] int port() const override { return acceptor_.local_endpoint().port(); }

private:
    static constexpr int kMostConnections = 64;

    void accept() {
        acceptor_.async_accept(peer_, [this](ErrorCode problem, Tcp::socket socket) {
            if (problem == asio::error::operation_aborted) return;
            if (problem) {
                // Out of descriptors, most likely. Trying again at once would spin.
                pause_.expires_after(std::chrono::milliseconds(100));
                return pause_.async_wait([this](ErrorCode cancelled) { cancelled ? void() : accept(); });
            }
            if (admission_.admits(mapped(peer_.address()))) seat(std::move(socket));
            accept();
        });
    }

    void seat(Tcp::socket socket) {
        if (*connections_ >= kMostConnections)
            return log::warn("refusing a connection: the limit of {} is reached", kMostConnections);
        ErrorCode ignored;
        socket.set_option(Tcp::no_delay(true), ignored);                  // NOLINT(bugprone-unused-return-value)
        socket.set_option(asio::socket_base::keep_alive(true), ignored);  // NOLINT(bugprone-unused-return-value)
        ++*connections_;
        serve_(std::move(socket), fmt::format("{} TCP port {}", peer_.address().to_string(), peer_.port()),
               Seat(nullptr, [count = connections_](void*) { --*count; }));
    }

    const Admission& admission_;
    Tcp::acceptor acceptor_;
    asio::steady_timer pause_;
    Tcp::endpoint peer_;
    std::shared_ptr<int> connections_;
    Serve serve_;
};

}  // namespace rumore::osc
