#include "io/osc/remote.h"

#include <netdb.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <memory>

#include "io/osc/codec.h"
#include "support/error.h"
#include "support/files.h"

namespace rumore::osc {

Remote::Remote(const std::string& host, int port) : place_(fmt::format("{} port {}", host, port)) {
    const addrinfo hints{.ai_socktype = SOCK_DGRAM};
    addrinfo* found = nullptr;
    if (const int problem = getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &found); problem != 0)
        throw Error("{}: {}", host, gai_strerror(problem));
    const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(found, freeaddrinfo);
    // IPv4 if the name has both, since a daemon always has that.
    const addrinfo* chosen = found;
    for (const addrinfo* other = found; other != nullptr && chosen->ai_family != AF_INET; other = other->ai_next) {
        if (other->ai_family == AF_INET) chosen = other;
    }
    socket_ = socket(chosen->ai_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (socket_ >= 0 && connect(socket_, chosen->ai_addr, chosen->ai_addrlen) == 0) {
        // The usual buffer holds a tenth of a second of a dump. The system grants as much of this as it allows.
        const int bytes = 4 << 20;
        setsockopt(socket_, SOL_SOCKET, SO_RCVBUF, &bytes, sizeof bytes);
        return;
    }
    const std::string reason = system_reason(errno);
    close(socket_);
    throw Error("{}: {}", place_, reason);
}

Remote::~Remote() { close(socket_); }

void Remote::send(const Command& command) const {
    const Bytes packet = encode(command);
    // The refusal of an earlier datagram comes out here, in place of sending this one.
    for (int attempt = 0; attempt < 2; ++attempt) {
        if (::send(socket_, packet.data(), packet.size(), 0) >= 0) return;
        if (const int problem = errno; problem != ECONNREFUSED)
            throw Error("cannot send to {}: {}", place_, system_reason(problem));
    }
}

std::vector<Command> Remote::receive(double seconds) {
    pollfd readable{socket_, POLLIN, 0};
    Bytes packet(65536);
    const ssize_t size =
        poll(&readable, 1, static_cast<int>(seconds * 1000)) > 0 ? recv(socket_, packet.data(), packet.size(), 0) : 0;
    refused_ = size < 0;
    std::vector<Command> commands;
    if (size <= 0) return commands;
    const Packet decoded = decode(std::span(packet).first(static_cast<std::size_t>(size)));
    if (decoded.first_fault) throw Error("{}", decoded.first_fault->reason);
    for (const Batch& batch : decoded.batches)
        commands.insert(commands.end(), batch.commands.begin(), batch.commands.end());
    return commands;
}

std::vector<Command> Remote::ask(const Command& command) {
    constexpr double kTimeout = 3;
    const Command synced{"/synced", {static_cast<std::int32_t>(getpid())}};
    send(command);
    send({"/sync", synced.arguments});
    std::vector<Command> gathered;
    while (true) {
        const std::vector<Command> replies = receive(kTimeout);
        if (replies.empty())
            throw Error("no answer from {}: {}", place_,
                        refused_ ? "is rumore running?" : "is rumore running, and from another machine with --lan?");
        for (const Command& each : replies) {
            if (each == synced) return gathered;
            gathered.push_back(each);
            if (each.address != "/error" || each.arguments.size() != 2 || each.arguments[0] != Argument("/sync"))
                continue;
            // Only a daemon that has not let us in refuses /sync. Its first error says why.
            const auto first = std::ranges::find(gathered, "/error", &Command::address);
            const auto* reason =
                first->arguments.empty() ? nullptr : std::get_if<std::string>(&first->arguments.back());
            if (command.address == "/logout") return {};
            throw Error("{}: {}", place_, reason == nullptr ? "refused" : *reason);
        }
    }
}

}  // namespace rumore::osc
