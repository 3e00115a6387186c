// Sends the clients that have asked with /live what the voices are doing.
#pragma once

#include "session/rack.h"

namespace rumore {

class LiveFeed {
public:
    LiveFeed(Host& host, Rack& rack) : host_(host), rack_(rack) {}

    /// The client is sent everything afresh. Throws an Error if too many are watching.
    void watch(Client& client, LiveProbe::Subject subject);
    void stop_if(const std::function<bool(const Client&)>& unwanted);

    /// It asks to be woken for as long as anybody watches.
    void tick();

private:
    struct Watcher {
        std::weak_ptr<Client> client;  ///< So that the feed ends with a connection.
        LiveProbe::Subject subject;
        double lapses_at;
        std::map<std::string, std::vector<Argument>> sent = {};  ///< By address.

        void send_if_changed(const char* address, const std::vector<Argument>& arguments);
    };

    void send(const LiveProbe::Snapshot& snapshot);
    void ask(LiveProbe& probe, LiveProbe::Snapshot& snapshot);

    Host& host_;
    Rack& rack_;
    std::vector<Watcher> watchers_;
    bool asked_ = false;
    double next_look_ = 0;
    unsigned looks_ = 0;
    std::array<float, kParts> peaks_{};
};

}  // namespace rumore
