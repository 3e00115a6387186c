#include "session/live_feed.h"

#include <cmath>

#include "session/dispatch.h"

namespace rumore {
namespace {

constexpr double kLookSeconds = 1.0 / 30;
constexpr unsigned kLooksALevel = 3;
/// For a client with no connection, which cannot be seen to go.
constexpr double kLapseSeconds = 10;

std::vector<Argument> live_values(const PartView& view) {
    std::vector<Argument> arguments;
    for (const auto& [index, value] : std::span(view.voice.targets).first(view.voice.target_count))
        arguments.insert(arguments.end(), {parameters()[index].id, value});
    return arguments;
}

std::vector<Argument> live_modulators(const PartView& view) {
    std::vector<Argument> arguments;
    const auto add = [&](std::string_view name, float value, float position = 0) {
        arguments.insert(arguments.end(), {std::string(name), value, position});
    };
    for (const auto& [signal, value, position] : std::span(view.voice.modulators).first(view.voice.modulator_count))
        add(modulation::kSources[signal], value, position);
    if (view.step) add("seq", view.step_sounds ? 1 : 0, *view.step);
    add("wheel", view.expression[Expression::Wheel]);
    add("bend", view.expression[Expression::Bend]);
    add("pressure", view.expression[Expression::Pressure]);
    add("timbre", view.expression[Expression::Timbre]);
    add("sustain", view.sustain ? 1 : 0);
    return arguments;
}

void live(const Request& request) {
    if (!request.client.ip) return;  // a score or a MIDI button has no eyes
    const int part = request.integer(0, 0, kParts, "the part");
    if (part == 0) return request.session.live.stop_if([&](const Client& other) { return &other == &request.client; });
    // The zone need not exist yet: a kit may be loading.
    const int zone = request.count() > 1 ? request.integer(1, 0, kMostZones, "the zone") : 0;
    request.session.live.watch(request.client, {part - 1, zone == 0 ? std::nullopt : std::optional(zone - 1)});
}

}  // namespace

std::span<const Action> live_actions() {
    static constexpr std::array kActions{Action{"/live", "part [zone]", live, Action::Order::Free}};
    return kActions;
}

void LiveFeed::watch(Client& client, LiveProbe::Subject subject) {
    stop_if([&](const Client& other) { return &other == &client; });
    if (watchers_.size() == LiveProbe::kMostSubjects)
        throw Error("{} clients have the live feed already, which is the limit", watchers_.size());
    watchers_.push_back(
        {client.weak_from_this(), subject, client.connected() ? HUGE_VAL : host_.now() + kLapseSeconds});
    host_.wake_at(next_look_);
}

void LiveFeed::stop_if(const std::function<bool(const Client&)>& unwanted) {
    std::erase_if(watchers_, [&](const Watcher& watcher) {
        const std::shared_ptr<Client> client = watcher.client.lock();
        return !client || host_.now() > watcher.lapses_at || unwanted(*client);
    });
}

void LiveFeed::tick() {
    Synth* const synth = rack_.engine().synth();
    if (synth == nullptr || (watchers_.empty() && !asked_)) return;
    const double now = host_.now();
    if (now < next_look_) return host_.wake_at(next_look_);
    LiveProbe& probe = synth->link.probe;
    LiveProbe::Snapshot* const snapshot = probe.snapshot();
    if (snapshot == nullptr) return host_.wake_at(now + kLookSeconds / 4);

    stop_if([](const Client&) { return false; });
    if (asked_) send(*snapshot);
    asked_ = !watchers_.empty();
    probe.set_metering(asked_);
    if (!asked_) peaks_ = {};
    if (!asked_) return;
    next_look_ = now + kLookSeconds;
    ask(probe, *snapshot);
    host_.wake_at(next_look_);
}

void LiveFeed::ask(LiveProbe& probe, LiveProbe::Snapshot& snapshot) {
    snapshot.count = 0;
    for (const Watcher& watcher : watchers_) {
        if (std::ranges::count(std::span(snapshot.subjects).first(snapshot.count), watcher.subject) == 0)
            snapshot.subjects[snapshot.count++] = watcher.subject;
    }
    // The answer is made as late as it can be, so that it is fresh when it is sent.
    const Synth& synth = *rack_.engine().synth();
    const double seconds = std::max(kLookSeconds - host_.latency(), 0.0);
    snapshot.frame = synth.frames() + static_cast<std::uint64_t>(seconds * synth.settings.rate);
    probe.ask();
}

void LiveFeed::send(const LiveProbe::Snapshot& snapshot) {
    std::vector<Argument> keys;
    for (std::int32_t key = 0; key < kKeys; ++key) {
        if (snapshot.keys[key]) keys.emplace_back(key);
    }
    for (int part = 0; part < kParts; ++part) peaks_[part] = std::max(peaks_[part], snapshot.peaks[part]);
    std::vector<Argument> levels;
    if (++looks_ % kLooksALevel == 0) {
        for (const float peak : std::exchange(peaks_, {})) levels.emplace_back(peak);
    }
    const auto subjects = std::span(snapshot.subjects).first(snapshot.count);
    for (Watcher& watcher : watchers_) {
        const auto found = std::ranges::find(subjects, watcher.subject);
        if (found == subjects.end()) continue;  // it began after the question was put
        const PartView& view = snapshot.views[found - subjects.begin()];
        watcher.send_if_changed("/live/values", live_values(view));
        watcher.send_if_changed("/live/modulators", live_modulators(view));
        watcher.send_if_changed("/live/keys", keys);
        if (!levels.empty()) watcher.send_if_changed("/live/levels", levels);
    }
}

/// A client that is behind misses a look, and gets the next.
void LiveFeed::Watcher::send_if_changed(const char* address, const std::vector<Argument>& arguments) {
    const std::shared_ptr<Client> receiver = client.lock();
    if (!receiver || receiver->allowance() == 0) return;
    if (const auto last = sent.find(address); last != sent.end() && last->second == arguments) return;
    sent[address] = arguments;
    receiver->deliver({address, arguments});
}

}  // namespace rumore
