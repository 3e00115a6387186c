// clang-format off
#include "osc/sockets.h"
// clang-format on
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>

#include "osc/framing.h"
#include "support/log.h"

namespace rumore::osc {
namespace {

using Tcp = asio::ip::tcp;

constexpr int kMostConnections = 64;

/// It lives for as long as it is being read, written, or has work under way.
class Connection final : public Client {
public:
    Connection(Tcp::socket socket, const Tcp::endpoint& peer, Intake& intake, std::shared_ptr<int> count)
        : Client(fmt::format("{} TCP port {}", peer.address().to_string(), peer.port())),
          socket_(std::move(socket)),
          pause_(socket_.get_executor()),
          intake_(intake),
          count_(std::move(count)) {
        ++*count_;
        ErrorCode ignored;
        socket_.set_option(Tcp::no_delay(true), ignored);                  // NOLINT(bugprone-unused-return-value)
        socket_.set_option(asio::socket_base::keep_alive(true), ignored);  // NOLINT(bugprone-unused-return-value)
    }

    ~Connection() override { leave(); }
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;

    void read() {
        // The sender waits with its own messages, so none need be refused.
        if (inbox.size() > kLongInbox) {
            pause_.expires_after(std::chrono::milliseconds(2));
            return pause_.async_wait([this, self = shared_from_this()](ErrorCode) { read(); });
        }
        socket_.async_read_some(asio::buffer(incoming_),
                                [this, self = shared_from_this()](ErrorCode ended, std::size_t size) {
                                    if (!ended && take(size)) return read();
                                    intake_.controller.rack.feedback().unsubscribe(*this);
                                    if (writing_.empty()) leave();
                                });
    }

    void deliver(const Command& reply) override {
        if (!socket_.is_open()) return;
        framing_.wrap(encode(reply), waiting_);
        if (waiting_.size() > kHopelessBacklog) {
            log::warn("closing a connection that does not read its replies");
            return close();
        }
        if (writing_.empty()) write();
    }

    [[nodiscard]] std::size_t allowance() const override { return waiting_.size() > kLongBacklog ? 0 : 512; }

private:
    static constexpr std::size_t kLongInbox = 4096;
    static constexpr std::size_t kLongBacklog = 65536;
    static constexpr std::size_t kHopelessBacklog = 4 * kMebibyte;

    bool take(std::size_t size) {
        try {
            framing_.feed(std::span(incoming_).first(size),
                          [this](std::span<const std::uint8_t> packet) { intake_.receive(*this, packet); });
            return true;
        } catch (const Error& error) {
            if (framing_.is_osc()) reply({"/error", {"/", error.what()}});
            log::warn("closing a connection: {}", error.what());
            return false;
        }
    }

    void write() {
        if (writing_.empty()) std::swap(writing_, waiting_);
        socket_.async_write_some(
            asio::buffer(writing_), [this, self = shared_from_this()](ErrorCode failed, std::size_t size) {
                if (failed) return close();
                writing_.erase(writing_.begin(), writing_.begin() + static_cast<std::ptrdiff_t>(size));
                if (!writing_.empty() || !waiting_.empty()) write();
            });
    }

    void close() {
        ErrorCode ignored;
        socket_.close(ignored);  // NOLINT(bugprone-unused-return-value)
        waiting_ = {};
    }

    /// A scheduled message may keep this alive for long after, which must not use up a place.
    void leave() {
        if (count_) --*std::exchange(count_, nullptr);
        if (!blocked && saves == 0 && outbox.empty() && writing_.empty()) close();
    }

    Tcp::socket socket_;
    asio::steady_timer pause_;
    Intake& intake_;
    std::shared_ptr<int> count_;
    Framing framing_;
    std::array<std::uint8_t, 4096> incoming_{};
    Bytes waiting_;
    Bytes writing_;
};

class TcpListener final : public Listener {
public:
    TcpListener(EventLoop& loop, Intake& intake, const std::string& address, int port, std::shared_ptr<int> connections)
        : intake_(intake), acceptor_(loop.context()), pause_(loop.context()), connections_(std::move(connections)) {
        bind(acceptor_, address, port, true);
        acceptor_.listen();
        accept();
    }

    [[nodiscard]] int port() const override { return acceptor_.local_endpoint().port(); }

private:
    void accept() {
        acceptor_.async_accept(peer_, [this](ErrorCode problem, Tcp::socket socket) {
            if (problem == asio::error::operation_aborted) return;
            if (problem) {
                // Out of descriptors, most likely. Trying again at once would spin.
                pause_.expires_after(std::chrono::milliseconds(100));
                return pause_.async_wait([this](ErrorCode cancelled) { cancelled ? void() : accept(); });
            }
            if (*connections_ >= kMostConnections) {
                log::warn("refusing a connection: the limit of {} is reached", kMostConnections);
            } else if (intake_.admission.admits(mapped(peer_.address()))) {
                std::make_shared<Connection>(std::move(socket), peer_, intake_, connections_)->read();
            }
            accept();
        });
    }

    Intake& intake_;
    Tcp::acceptor acceptor_;
    asio::steady_timer pause_;
    Tcp::endpoint peer_;
    std::shared_ptr<int> connections_;
};

}  // namespace

std::unique_ptr<Listener> listen_tcp(EventLoop& loop, Intake& intake, const std::string& address, int port,
                                     const std::shared_ptr<int>& connections) {
    return std::make_unique<TcpListener>(loop, intake, address, port, connections);
}

}  // namespace rumore::osc
