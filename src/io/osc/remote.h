#pragma once

#include "store/command.h"

namespace rumore::osc {

/// An OSC client that talks to a daemon over UDP. Its calls block, and throw an Error when there is no answer.
class Remote {
public:
    Remote(const std::string& host, int port);
    ~Remote();
    Remote(const Remote&) = delete;
    Remote& operator=(const Remote&) = delete;

    void send(const Command& command) const;

    /// What the next datagram holds, or nothing after `seconds`.
    std::vector<Command> receive(double seconds);

    /// Sends a command, and gathers every reply until the daemon has handled it. They come back together because
    /// datagrams would be lost while a caller waited to print one.
    std::vector<Command> ask(const Command& command);

private:
    std::string place_;
    int socket_ = -1;
    bool refused_ = false;
};

}  // namespace rumore::osc
