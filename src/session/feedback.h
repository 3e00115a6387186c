// Tells subscribers what has changed, and paces long replies.
#pragma once

#include <unordered_set>

#include "session/client.h"
#include "session/host.h"
#include "session/value_id.h"

namespace rumore {

/// False only for a value of a zone that is not there.
bool has_value(const Scene& scene, ValueId id);
/// The default for a value that the scene does not have.
float value_in(const Scene& scene, ValueId id);

class Feedback {
public:
    Feedback(Host& host, const Scene& scene) : host_(host), scene_(scene) {}

    /// `port` is where the client listens, or 0 for where it sends from.
    void subscribe(Client& client, int port, bool positions);
    void unsubscribe(const Client& client);
    void unsubscribe_if(const std::function<bool(const Client&)>& unwanted);
    [[nodiscard]] bool subscribed(const Client& client) const;
    [[nodiscard]] bool sends_positions(const Client& client) const;
    [[nodiscard]] std::size_t subscribers() const { return subscribers_.size(); }

    /// Sends a subscriber in positions the selected part's values, or with `all` those of every part that is on too.
    void refresh(const Client& client, bool all);

    void changed(ValueId id, const Client* origin);
    /// The origin has what it just sent, so an older change must not be echoed to it.
    void confirmed(ValueId id, const Client* origin);
    void renamed(int part);
    void sound_named(int part, std::size_t parameter, const Client* origin);
    void broadcast(const Command& command);
    /// Sends a state that is no parameter. A slow subscriber misses none but those that a later one has replaced,
    /// which has the same address, part and `index`.
    void announce(const Command& command, std::optional<int> part = {}, std::size_t index = 0);
    /// The same for one subscriber.
    void tell(const Client& client, const Command& command);

    /// Sends a long reply a little at a time. Throws an Error if the client has too much waiting already.
    void send_slowly(Client& client, std::vector<Command> replies);

    void tick();

private:
    struct Subscriber {
        std::shared_ptr<Client> client;
        std::shared_ptr<Client> sink;
        bool positions;
        std::unordered_set<std::size_t> stale;  ///< By value number, then for each part's name, then for its sounds.
        std::deque<std::size_t> gathering;
        std::deque<std::size_t> sending;
        double next_batch = 0;
        std::map<std::pair<std::string, std::size_t>, Command> news = {};
    };

    void mark(Subscriber& subscriber, std::size_t number);
    std::size_t send_value(const Subscriber& subscriber, std::size_t number) const;
    void send_round(Subscriber& subscriber, double now) const;

    Host& host_;
    const Scene& scene_;
    std::vector<Subscriber> subscribers_;
    std::vector<std::shared_ptr<Client>> replying_;
    double next_round_ = 0;
};

}  // namespace rumore
