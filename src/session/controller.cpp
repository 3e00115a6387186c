#include "session/controller.h"

#include "session/dispatch.h"
#include "session/midi_input.h"

namespace rumore {
namespace {

/// Runs a handler, and tells the client if it fails.
template <class Action>
void attempt(Client& client, const std::string& address, const Action& action) {
    try {
        action();
    } catch (const std::exception& error) {
        client.refuse(address, error.what());
    }
}

}  // namespace

Controller::Controller(Host& program, const Config& settings, Library& files, Scene scene)
    : host(program),
      config(settings),
      library(files),
      rack(program, std::move(scene)),
      watcher(program, rack, files),
      midi_map(rack),
      midi_zones(rack) {
    watcher.watch_scene();
}

void Controller::receive(Client& client, std::vector<Command> commands, double arrival, std::optional<double> time) {
    client.last_heard = arrival;
    bool timed = time.has_value();
    double when = time.value_or(arrival + host.latency());
    if (timed && when > host.now() + host.lead() && !commands.empty()) {
        attempt(client, commands.front().address, [&] {
            std::size_t bytes = 0;
            for (const Command& command : commands) bytes += Schedule::size_of(command);
            schedule_.require_room(commands.size(), bytes);
            for (Command& command : commands) schedule_.add(when, {client.shared_from_this(), std::move(command)});
            commands.clear();
            host.wake_at(when - host.lead());
        });
        // A note-off with no room to wait comes early rather than never.
        std::erase_if(commands, [](const Command& command) { return !may_release(command); });
        timed = false;
        when = arrival + host.latency();
    }
    for (Command& command : commands) enqueue(client, {std::move(command), when, timed});
    drain(client);
}

void Controller::release(Client& client) {
    // Keys that are still waiting behind a program change go down first.
    if (client.blocked)
        return host.work([this, owner = client.shared_from_this()] { return [this, owner] { release(*owner); }; });
    std::vector<Command> releases;
    if (client.midi) releases.push_back({"/midi", {client.midi->releases()}});
    for (const auto& [part, key, id] : client.notes)
        releases.push_back({part_prefix(part) + "/note/off", {key, 0, id}});
    receive(client, std::move(releases), host.now());
}

void Controller::tick() {
    while (!schedule_.empty() && schedule_.next_time() <= host.now() + host.lead()) {
        const double time = schedule_.next_time();
        Schedule::Entry entry = schedule_.take();
        enqueue(*entry.client, {std::move(entry.command), time, true});
        drain(*entry.client);
    }
    if (!schedule_.empty()) host.wake_at(schedule_.next_time() - host.lead());
    rack.feedback().tick();
}

void Controller::attach(Engine* engine) {
    last_arrival_ = last_timed_ = {};
    rack.attach(engine);
}

void Controller::await(Client& client, const std::string& address, std::uint64_t frame, Job job) {
    client.blocked = true;
    const Engine* const engine = rack.engine();
    run(client, address, std::move(job), [this, &client, frame, engine] {
        client.blocked = false;
        return std::max(engine == rack.engine() ? frame : 0, frame_for(host.soonest(), false));
    });
}

void Controller::save(Client& client, const std::string& address, Job job) {
    constexpr int kMostSaves = 256;
    if (client.saves >= kMostSaves) return await(client, address, 0, std::move(job));
    ++client.saves;
    run(client, address, std::move(job), [&client] {
        --client.saves;
        return 0;
    });
}

void Controller::schedule(Client& client, Command command, double time) {
    schedule_.require_room(1, Schedule::size_of(command));
    schedule_.add(time, {client.shared_from_this(), std::move(command)});
    host.wake_at(time - host.lead());
}

void Controller::panic(std::uint64_t frame) {
    schedule_.clear();
    rack.panic(frame);
}

std::optional<double> Controller::next_scheduled() const {
    return schedule_.empty() ? std::nullopt : std::optional(schedule_.next_time());
}

void Controller::enqueue(Client& client, Client::Waiting waiting) {
    if (client.inbox.size() >= Schedule::kRoom && !may_release(waiting.command)) {
        return client.refuse(waiting.command.address, "too many messages are waiting for the disk");
    }
    client.inbox.push_back(std::move(waiting));
}

void Controller::drain(Client& client) {
    // Offline, a job finishes inside the handler that starts it.
    if (draining_ == &client) return;
    const Client* const outer = std::exchange(draining_, &client);
    while (!client.blocked && !client.inbox.empty()) {
        const Client::Waiting next = std::move(client.inbox.front());
        client.inbox.pop_front();
        attempt(client, next.command.address, [&] {
            dispatch({*this, client, next.command, next.time, frame_for(next.time, next.timed), client.part});
        });
    }
    draining_ = outer;
}

/// The host's idea of a time's frame may shift a little. Frames must keep their order all the same, or a note-off
/// could come before its note.
std::uint64_t Controller::frame_for(double time, bool timed) {
    Stamp& last = timed ? last_timed_ : last_arrival_;
    if (time != last.time) {
        const std::uint64_t frame = host.frame_at(time);
        last = {time, timed && time < last.time ? frame : std::max(frame, last.frame)};
    }
    return std::max(last.frame, last_arrival_.frame);
}

void Controller::run(Client& client, const std::string& address, Job job, std::function<std::uint64_t()> when_done) {
    host.work([this, owner = client.shared_from_this(), address, job = std::move(job),
               when_done = std::move(when_done)]() mutable -> Host::Finish {
        std::function<void(std::uint64_t)> finish;
        try {
            finish = job();
        } catch (const std::exception& error) {
            finish = [reason = std::string(error.what())](std::uint64_t) { throw Error("{}", reason); };
        }
        // The client moves along, so that it is never destroyed on the worker's thread.
        return [this, owner = std::move(owner), address, finish, when_done] {
            const std::uint64_t frame = when_done();
            if (finish) attempt(*owner, address, [&] { finish(frame); });
            drain(*owner);
        };
    });
}

}  // namespace rumore
