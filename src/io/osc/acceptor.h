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
    using Serve = std::function<void(Tcp::socket, const Peer&, ConnectionSlot)>;

    Acceptor(EventLoop& loop, Intake& intake, const std::string& address, int port, std::shared_ptr<int> connections,
             Serve serve)
        : intake_(intake),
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
            if (intake_.allow_list.allows(mapped(peer_.address()))) admit(std::move(socket));
            accept();
        });
    }

    void admit(Tcp::socket socket) {
        const IpAddress address = mapped(peer_.address());
        ConnectionSlot slot =
            intake_.admission.admits(address) ? take_slot() : intake_.admission.stranger_slot(address);
        if (!slot) return;
        ErrorCode ignored;
        socket.set_option(Tcp::no_delay(true), ignored);                  // NOLINT(bugprone-unused-return-value)
        socket.set_option(asio::socket_base::keep_alive(true), ignored);  // NOLINT(bugprone-unused-return-value)
        serve_(std::move(socket), {fmt::format("{} TCP port {}", peer_.address().to_string(), peer_.port()), address},
               std::move(slot));
    }

    ConnectionSlot take_slot() {
        if (*connections_ >= kMaxConnections) {
            log::warn("refusing a connection: the limit of {} is reached", kMaxConnections);
            return nullptr;
        }
        ++*connections_;
        return {connections_.get(), [count = connections_](void*) { --*count; }};
    }

    Intake& intake_;
    Tcp::acceptor acceptor_;
    asio::steady_timer pause_;
    Tcp::endpoint peer_;
    std::shared_ptr<int> connections_;
    Serve serve_;
};

}  // namespace rumore::osc
