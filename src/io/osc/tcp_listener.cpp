// clang-format off
#include "io/osc/acceptor.h"
// clang-format on
#include "io/osc/framing.h"

namespace rumore::osc {
namespace {

/// It lives for as long as it is being read, written, or has work under way.
class Connection final : public Client {
public:
    Connection(Tcp::socket socket, const Peer& peer, ConnectionSlot slot, Intake& intake)
        : Client(peer),
          socket_(std::move(socket)),
          pause_(socket_.get_executor()),
          intake_(intake),
          slot_(std::move(slot)) {}

    void read() {
        // Backpressure: reading pauses while the inbox is long, so no message need be refused.
        if (inbox.size() > kLongInbox) {
            pause_.expires_after(std::chrono::milliseconds(2));
            return pause_.async_wait([this, self = shared_from_this()](ErrorCode) { read(); });
        }
        socket_.async_read_some(asio::buffer(incoming_),
                                [this, self = shared_from_this()](ErrorCode ended, std::size_t size) {
                                    if (!ended && take(size)) return read();
                                    intake_.controller.session.rack.feedback().unsubscribe(*this);
                                    // A scheduled message may keep this alive for long after, which must not hold a
                                    // connection slot.
                                    slot_ = {};
                                    if (inbox.empty() && outbox.empty() && writing_.empty()) close();
                                });
    }

    void deliver(const Command& reply) override {
        if (!socket_.is_open()) return;
        framing_.wrap(encode(reply), waiting_);
        if (waiting_.size() > kMaxBacklog) {
            log::warn("closing a connection that does not read its replies");
            return close();
        }
        if (writing_.empty()) write();
    }

    [[nodiscard]] std::size_t allowance() const override { return waiting_.size() > kLongBacklog ? 0 : 512; }

private:
    static constexpr std::size_t kLongInbox = 4096;
    static constexpr std::size_t kLongBacklog = 65536;
    static constexpr std::size_t kMaxBacklog = 4 * kMebibyte;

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
        close_socket(socket_);
        waiting_ = {};
    }

    Tcp::socket socket_;
    asio::steady_timer pause_;
    Intake& intake_;
    ConnectionSlot slot_;
    Framing framing_;
    std::array<std::uint8_t, 4096> incoming_{};
    Bytes waiting_;
    Bytes writing_;
};

}  // namespace

std::unique_ptr<Listener> listen_tcp(EventLoop& loop, Intake& intake, const std::string& address, int port,
                                     const std::shared_ptr<int>& connections) {
    return std::make_unique<Acceptor>(
        loop, intake, address, port, connections, [&intake](Tcp::socket socket, const Peer& peer, ConnectionSlot slot) {
            std::make_shared<Connection>(std::move(socket), peer, std::move(slot), intake)->read();
        });
}

}  // namespace rumore::osc
