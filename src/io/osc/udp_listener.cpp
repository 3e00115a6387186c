// clang-format off
#include "io/osc/sockets.h"
// clang-format on
#include <linux/sock_diag.h>
#include <linux/sockios.h>
#include <sys/ioctl.h>

#include <algorithm>
#include <boost/asio/ip/udp.hpp>

namespace rumore::osc {
namespace {

using Udp = asio::ip::udp;

class UdpPeer final : public Client {
public:
    UdpPeer(Udp::socket& socket, const Udp::endpoint& endpoint)
        : Client(Peer{fmt::format("{} port {}", endpoint.address().to_string(), endpoint.port()),
                      mapped(endpoint.address())}),
          socket_(socket),
          endpoint_(endpoint) {}

    void deliver(const Command& reply) override {
        ErrorCode lost;  // as any datagram may be
        socket_.send_to(asio::buffer(encode(reply)), endpoint_, 0, lost);
        if (lost == asio::error::message_size && reply.address != "/error")
            deliver({"/error", {reply.address, std::string("the reply is too large for UDP; ask over TCP")}});
    }

    /// 2,400 a second, which a tablet on Wi-Fi keeps up with.
    [[nodiscard]] std::size_t allowance() const override { return 12; }
    [[nodiscard]] bool connected() const override { return false; }

    std::shared_ptr<Client> at_port(int port) override {
        return std::make_shared<UdpPeer>(socket_, Udp::endpoint(endpoint_.address(), static_cast<std::uint16_t>(port)));
    }

private:
    Udp::socket& socket_;
    Udp::endpoint endpoint_;
};

class UdpListener final : public Listener {
public:
    UdpListener(EventLoop& loop, Intake& intake, const std::string& address, int port)
        : intake_(intake), socket_(loop.context()) {
        bind(socket_, address, port, false);
        port_ = socket_.local_endpoint().port();
        // Room for a burst while a patch is being built. Only a privileged process can go past the system's limit.
        const int bytes = 8 << 20;
        for (const int option : {SO_RCVBUF, SO_RCVBUFFORCE, SO_SNDBUF})
            setsockopt(socket_.native_handle(), SOL_SOCKET, option, &bytes, sizeof bytes);
        age();  // the first call makes the kernel stamp packets
        receive();
    }

    [[nodiscard]] int port() const override { return port_; }

    [[nodiscard]] std::uint64_t dropped() override {
        std::array<std::uint32_t, SK_MEMINFO_VARS> counts{};
        socklen_t size = sizeof counts;
        getsockopt(socket_.native_handle(), SOL_SOCKET, SO_MEMINFO, counts.data(), &size);
        return counts[SK_MEMINFO_DROPS];
    }

private:
    static constexpr std::size_t kMaxPeers = 1024;
    /// After this many datagrams the loop yields to MIDI, the timers and the other sockets.
    static constexpr int kMaxBurst = 64;

    void receive() {
        socket_.async_receive_from(asio::buffer(packet_), sender_, [this](ErrorCode problem, std::size_t size) {
            if (problem == asio::error::operation_aborted) return;
            for (int count = 1; !problem; ++count) {
                handle(size);
                if (count == kMaxBurst) break;
                size = socket_.receive_from(asio::buffer(packet_), sender_, 0, problem);
            }
            receive();
        });
    }

    void handle(std::size_t size) {
        const bool own_echo = sender_.port() == port_ && sender_.address().is_loopback();
        if (!own_echo && intake_.allow_list.allows(mapped(sender_.address())))
            intake_.receive(peer(), std::span(packet_).first(size), age());
    }

    /// How long the last packet lay in the socket. Notes that lay there through a stall then keep their lengths.
    double age() {
        timespec stamp{};
        if (ioctl(socket_.native_handle(), SIOCGSTAMPNS, &stamp) != 0) return 0;
        const auto arrival = std::chrono::seconds(stamp.tv_sec) + std::chrono::nanoseconds(stamp.tv_nsec);
        // The wall clock may have been set in between.
        return std::clamp(std::chrono::duration<double>(Intake::system_time() - arrival).count(), 0.0, 1.0);
    }

    Client& peer() {
        if (const auto known = peers_.find(sender_); known != peers_.end()) return *known->second;
        if (peers_.size() >= kMaxPeers) evict_one();
        return *(peers_[sender_] = std::make_shared<UdpPeer>(socket_, sender_));
    }

    /// A shell script makes a new socket for each message. Peers with no state are evicted first.
    void evict_one() {
        const auto rank = [](const auto& entry) {
            return std::tuple(entry.second.use_count() > 1, entry.second->part != 0 || entry.second->midi,
                              entry.second->last_heard);
        };
        peers_.erase(std::ranges::min_element(peers_, {}, rank));
    }

    Intake& intake_;
    Udp::socket socket_;
    int port_ = 0;
    Udp::endpoint sender_;
    Bytes packet_ = Bytes(65536);
    std::map<Udp::endpoint, std::shared_ptr<UdpPeer>> peers_;
};

}  // namespace

std::unique_ptr<Listener> listen_udp(EventLoop& loop, Intake& intake, const std::string& address, int port) {
    return std::make_unique<UdpListener>(loop, intake, address, port);
}

}  // namespace rumore::osc
