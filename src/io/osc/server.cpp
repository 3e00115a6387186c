#include "io/osc/server.h"

#include <netinet/in.h>
#include <unistd.h>

namespace rumore::osc {

bool port_is_free(int port) {
    const sockaddr_in address{AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}};
    bool free = true;
    for (const int type : {SOCK_DGRAM, SOCK_STREAM}) {
        const int probe = socket(AF_INET, type, 0);
        const int reuse = type == SOCK_STREAM ? 1 : 0;
        setsockopt(probe, SOL_SOCKET, SO_REUSEADDR, &reuse, sizeof reuse);
        free &= bind(probe, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
        close(probe);
    }
    return free;
}

std::string on_each_address(const Config& config, const int& port, std::string_view flag,
                            const std::function<void(const std::string&)>& listen) {
    std::vector<std::string> wanted{config.lan ? "0.0.0.0" : "127.0.0.1", config.lan ? "::" : "::1"};
    if (config.listen == "::") wanted = {"0.0.0.0", "::"};
    if (config.listen != "::" && !config.listen.empty()) wanted = {config.listen};
    std::string listening;
    for (const std::string& address : wanted) {
        try {
            listen(address);
            listening += (listening.empty() ? "" : " and ") + address;
        } catch (const std::system_error& error) {
            const bool busy = error.code().value() == EADDRINUSE;
            if (!busy && address != wanted.front()) continue;  // a machine without IPv6
            throw Error("cannot listen on {} port {}: {}{}", address, port, error.code().message(),
                        busy ? fmt::format("; is rumore running already? {} picks another", flag) : "");
        }
    }
    return listening;
}

Server::Server(EventLoop& loop, Controller& controller) : intake_(controller) {
    // For port 0 the system picks a number that is free for TCP on one address. Another socket may have it for the
    // rest.
    constexpr int kMaxPicks = 8;
    for (int pick = 1; addresses_.empty(); ++pick) {
        try {
            listen(loop, controller.session.config);
        } catch (const Error&) {
            if (controller.session.config.osc_port != 0 || pick == kMaxPicks) throw;
            listeners_.clear();
        }
    }
}

void Server::listen(EventLoop& loop, const Config& config) {
    const auto connections = std::make_shared<int>(0);
    int number = static_cast<int>(config.osc_port);
    addresses_ = on_each_address(config, number, "--osc-port", [&](const std::string& address) {
        listeners_.push_back(listen_tcp(loop, intake_, address, number, connections));
        number = port();
        listeners_.push_back(listen_udp(loop, intake_, address, number));
    });
}

void Server::reload() {
    const Config& config = intake_.controller.session.config;
    intake_.allow_list = AllowList(config.allow);
    intake_.admission.set_password(config.password);
}

std::uint64_t Server::dropped() const {
    std::uint64_t count = 0;
    for (const auto& listener : listeners_) count += listener->dropped();
    return count;
}

}  // namespace rumore::osc
