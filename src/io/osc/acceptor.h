#pragma once

// clang-format off
#include "io/osc/sockets.h"
// clang-format on
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>

#include "support/log.h"

namespace rumore::osc {

using Tcp = asio::ip::tcp;

/// Counts toward the connection limit for as long as it is held.
using ConnectionSlot = std::shared_ptr<void>;

inline void close_socket(Tcp::socket& socket) {
    ErrorCode ignored;
    socket.close(ignored);  // NOLINT(bugprone-unused-return-value)
}

/// Accepts TCP connections from allowed addresses, up to the connection limit.
class Acceptor final : public Listener {
public:
    using Serve = std::function<void(Tcp::socket, const std::string& peer, ConnectionSlot)>;

    Acceptor(EventLoop& loop, const AllowList& allow_list, const std::string& address, int port,
             std::shared_ptr<int> connections, Serve serve)
        : allow_list_(allow_list),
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
    static constexpr int kMaxConnections = 64;

    void accept() {
        acceptor_.async_accept(peer_, [this](ErrorCode problem, Tcp::socket socket) {
            if (problem == asio::error::operation_aborted) return;
            if (problem) {
                // Out of descriptors, most likely. Trying again at once would spin.
                pause_.expires_after(std::chrono::milliseconds(100));
                return pause_.async_wait([this](ErrorCode cancelled) { cancelled ? void() : accept(); });
            }
            if (allow_list_.allows(mapped(peer_.address()))) admit(std::move(socket));
            accept();
        });
    }

    void admit(Tcp::socket socket) {
        if (*connections_ >= kMaxConnections)
            return log::warn("refusing a connection: the limit of {} is reached", kMaxConnections);
        ErrorCode ignored;
        socket.set_option(Tcp::no_delay(true), ignored);                  // NOLINT(bugprone-unused-return-value)
        socket.set_option(asio::socket_base::keep_alive(true), ignored);  // NOLINT(bugprone-unused-return-value)
        ++*connections_;
        serve_(std::move(socket), fmt::format("{} TCP port {}", peer_.address().to_string(), peer_.port()),
               ConnectionSlot(nullptr, [count = connections_](void*) { --*count; }));
    }

    const AllowList& allow_list_;
    Tcp::acceptor acceptor_;
    asio::steady_timer pause_;
    Tcp::endpoint peer_;
    std::shared_ptr<int> connections_;
    Serve serve_;
};

}  // namespace rumore::osc
