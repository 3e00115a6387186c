#include "session/feedback.h"

#include <algorithm>

#include "core/patch/zone_table.h"
#include "core/sounds/parameters.h"
#include "support/error.h"

namespace rumore {
namespace {

constexpr std::size_t kMostSubscribers = 64;
constexpr std::size_t kLongOutbox = 16384;
constexpr double kFeedbackSeconds = 0.005;
constexpr double kBatchSeconds = 1.0 / 30;

std::size_t name_number(int part) { return ValueId::count() + static_cast<std::size_t>(part); }
std::size_t sound_number(int part, std::size_t parameter) {
    return name_number(kParts) + static_cast<std::size_t>(part) * kSoundParameters.size() + parameter;
}

}  // namespace

bool has_value(const Scene& scene, ValueId id) {
    return !id.in_zone() || id.zone < std::ssize(scene.parts[id.part].patch.zones);
}

float value_in(const Scene& scene, ValueId id) {
    if (id.kind == ValueId::Kind::Master) return scene.master[id.index];
    const PartScene& part = scene.parts[id.part];
    if (id.in_zone()) return has_value(scene, id) ? value_in(part.patch.zones[id.zone], id) : id.parameter().initial;
    return id.kind == ValueId::Kind::Setup ? part.setup[id.index] : part.patch.values[id.index];
}

void Feedback::subscribe(Client& client, int port, bool positions) {
    const std::shared_ptr<Client> sink = port == 0 ? client.shared_from_this() : client.at_port(port);
    const auto same = [&](const Subscriber& old) {
        return old.client.get() == &client && old.sink->name == sink->name && old.positions == positions;
    };
    if (std::ranges::any_of(subscribers_, same)) return;
    // An app that starts again sends from a new port, but still listens on the old one.
    std::erase_if(subscribers_,
                  [&](const Subscriber& old) { return old.client.get() == &client || old.sink->name == sink->name; });
    if (subscribers_.size() == kMostSubscribers) {
        subscribers_.erase(std::ranges::min_element(subscribers_, {},
                                                    [](const Subscriber& other) { return other.client->last_heard; }));
    }
    subscribers_.push_back({client.shared_from_this(), sink, positions, {}, {}, {}});
}

void Feedback::unsubscribe(const Client& client) {
    std::erase_if(subscribers_, [&](const Subscriber& subscriber) { return subscriber.client.get() == &client; });
}

void Feedback::unsubscribe_if(const std::function<bool(const Client&)>& unwanted) {
    std::erase_if(subscribers_, [&](const Subscriber& subscriber) { return unwanted(*subscriber.client); });
}

bool Feedback::subscribed(const Client& client) const {
    return std::ranges::any_of(subscribers_,
                               [&](const Subscriber& subscriber) { return subscriber.client.get() == &client; });
}

bool Feedback::sends_positions(const Client& client) const {
    return std::ranges::any_of(subscribers_, [&](const Subscriber& subscriber) {
        return subscriber.client.get() == &client && subscriber.positions;
    });
}

void Feedback::refresh(const Client& client, bool all) {
    for (Subscriber& subscriber : subscribers_) {
        if (subscriber.client.get() != &client || !subscriber.positions) continue;
        mark(subscriber, name_number(client.part));
        for (std::size_t index = 0; index < kSoundParameters.size(); ++index)
            mark(subscriber, sound_number(client.part, index));
        // What is on the screen comes first.
        for (const bool selected : {true, false}) {
            for (std::size_t number = 0; number < ValueId::count() && (selected || all); ++number) {
                const ValueId id = ValueId::numbered(number);
                const bool others = id.kind != ValueId::Kind::Patch || scene_.parts[id.part][Setup::Enabled] != 0;
                if (selected ? id.part == client.part && id.kind != ValueId::Kind::Master : others)
                    mark(subscriber, number);
            }
        }
        // Of a kit's zones only the settings are sent, since their patches could be 50,000 values.
        for (ValueId id{ValueId::Kind::Zone, client.part}; has_value(scene_, id); ++id.zone) {
            for (id.index = 0; id.index < zone_table().size(); ++id.index) mark(subscriber, id.number());
        }
    }
}

void Feedback::changed(ValueId id, const Client* origin) {
    for (Subscriber& subscriber : subscribers_) {
        if (subscriber.client.get() != origin) mark(subscriber, id.number());
    }
}

void Feedback::confirmed(ValueId id, const Client* origin) {
    for (Subscriber& subscriber : subscribers_) {
        if (subscriber.client.get() == origin) subscriber.stale.erase(id.number());
    }
}

void Feedback::renamed(int part) {
    for (Subscriber& subscriber : subscribers_) mark(subscriber, name_number(part));
}

void Feedback::sound_named(int part, std::size_t parameter, const Client* origin) {
    for (Subscriber& subscriber : subscribers_) {
        if (subscriber.client.get() != origin) mark(subscriber, sound_number(part, parameter));
    }
}

void Feedback::broadcast(const Command& command) {
    for (const Subscriber& subscriber : subscribers_) {
        if (subscriber.sink->allowance() > 0) subscriber.sink->deliver(command);
    }
}

void Feedback::announce(const Command& command, std::optional<int> part, std::size_t index) {
    const std::string address = (part ? part_prefix(*part) : "") + command.address;
    for (Subscriber& subscriber : subscribers_) {
        if (address == "/history" && !subscriber.client->wants_history) continue;
        subscriber.news[{address, index}] = {address, command.arguments};
        if (subscriber.positions && part == subscriber.client->part)
            subscriber.news[{command.address, index}] = command;
        host_.wake_at(next_round_);
    }
}

void Feedback::tell(const Client& client, const Command& command) {
    for (Subscriber& subscriber : subscribers_) {
        if (subscriber.client.get() == &client) subscriber.news[{command.address, 0}] = command;
    }
    host_.wake_at(next_round_);
}

void Feedback::send_slowly(Client& client, std::vector<Command> replies) {
    if (client.outbox.size() > kLongOutbox) throw Error("earlier replies are still going out");
    if (client.outbox.empty()) replying_.push_back(client.shared_from_this());
    std::ranges::move(replies, std::back_inserter(client.outbox));
    host_.wake_at(next_round_);
}

void Feedback::tick() {
    const double now = host_.now();
    if (now >= next_round_) {
        next_round_ = now + kFeedbackSeconds;
        for (const std::shared_ptr<Client>& client : replying_) {
            for (std::size_t left = client->allowance(); left > 0 && !client->outbox.empty(); --left) {
                client->deliver(client->outbox.front());
                client->outbox.pop_front();
            }
        }
        std::erase_if(replying_, [](const auto& client) { return client->outbox.empty(); });
        for (Subscriber& subscriber : subscribers_) send_round(subscriber, now);
    }
    if (!replying_.empty()) host_.wake_at(next_round_);
    for (const Subscriber& subscriber : subscribers_) {
        if (subscriber.sink->allowance() == 0) continue;
        if (!subscriber.sending.empty() || !subscriber.news.empty()) host_.wake_at(next_round_);
        if (!subscriber.gathering.empty()) host_.wake_at(std::max(next_round_, subscriber.next_batch));
    }
}

void Feedback::mark(Subscriber& subscriber, std::size_t number) {
    if (!subscriber.stale.insert(number).second) return;
    if (subscriber.gathering.empty()) host_.wake_at(std::max(next_round_, subscriber.next_batch));
    // A value that two clients keep changing is queued each time, so a stalled client's queue could grow for ever.
    if (subscriber.gathering.size() > 2 * subscriber.stale.size() + ValueId::count())
        subscriber.gathering.assign(subscriber.stale.begin(), subscriber.stale.end());
    subscriber.gathering.push_back(number);
}

/// Values are read as they go out, so a slow subscriber gets fewer of them but never an old one.
void Feedback::send_round(Subscriber& subscriber, double now) const {
    if (subscriber.sending.empty() && !subscriber.gathering.empty() && now >= subscriber.next_batch) {
        std::swap(subscriber.sending, subscriber.gathering);
        subscriber.next_batch = now + kBatchSeconds;
    }
    const std::size_t allowance = subscriber.sink->allowance();
    std::size_t sent = 0;
    for (auto& news = subscriber.news; 2 * sent < allowance && !news.empty(); ++sent, news.erase(news.begin()))
        subscriber.sink->deliver(news.begin()->second);
    for (; sent < allowance && !subscriber.sending.empty(); subscriber.sending.pop_front()) {
        const std::size_t number = subscriber.sending.front();
        if (subscriber.stale.erase(number) > 0) sent += send_value(subscriber, number);
    }
}

std::size_t Feedback::send_value(const Subscriber& subscriber, std::size_t number) const {
    const auto send = [&](const std::string& front, int part, const std::string& address,
                          const Argument& value) -> std::size_t {
        subscriber.sink->deliver({front + part_prefix(part) + address, {value}});
        if (!subscriber.positions || part != subscriber.client->part) return 1;
        subscriber.sink->deliver({front + address, {value}});
        return 2;
    };
    const bool in_zone = number >= ValueId::kFirstZoneNumber;
    if (!in_zone && number >= sound_number(0, 0)) {
        const auto part = static_cast<int>((number - sound_number(0, 0)) / kSoundParameters.size());
        const std::size_t index = number - sound_number(part, 0);
        return send("", part, '/' + std::string(kSoundParameters[index].id),
                    sound_name(scene_.parts[part].patch.sounds, index));
    }
    if (!in_zone && number >= ValueId::count()) {
        const auto part = static_cast<int>(number - ValueId::count());
        return send("", part, "/patch/name", scene_.parts[part].patch_name);
    }
    const ValueId id = ValueId::numbered(number);
    if (!has_value(scene_, id)) return 0;
    const std::string front = subscriber.positions ? "/norm" : "";
    const Argument value = id.argument(value_in(scene_, id), subscriber.positions);
    if (id.kind != ValueId::Kind::Master) return send(front, id.part, id.short_address(), value);
    subscriber.sink->deliver({front + id.address(), {value}});
    return 1;
}

}  // namespace rumore
