#include "session/controller.h"

#include "session/midi_actions.h"
#include "session/reach.h"

namespace rumore {
namespace {

/// The cause of a step that no client made, such as the edit of a patch's file.
constexpr std::string_view kOutsideCause = "file";

/// Runs a handler, and tells the client if it fails.
template <class Handler>
void attempt(Client& client, const std::string& address, const Handler& handle) {
    try {
        handle();
    } catch (const std::exception& error) {
        client.refuse(address, error.what());
    }
}

/// True if a knob or a fader may have sent it.
bool from_control(const Command& command) {
    const auto is_text = [](const Argument& argument) { return std::holds_alternative<std::string>(argument); };
    return command.address == "/midi" ||
           (!command.arguments.empty() && std::ranges::none_of(command.arguments, is_text));
}

/// The same as `attempt`, and what the handler changes is one step to undo.
template <class Handler>
void attempt_step(Session& session, Client& client, const Command& command, int part, const Handler& handle) {
    session.history.commit(kOutsideCause);
    attempt(client, command.address, handle);
    session.history.commit(command.address, part, from_control(command), client.undo_group);
    session.announcer.tick();
}

}  // namespace

void Controller::receive(Client& client, std::vector<Command> commands, double arrival, std::optional<double> time) {
    Host& host = session.host;
    client.last_heard = arrival;
    Timing timing = time ? Timing{*time, Timing::Kind::Tagged} : Timing{arrival + host.latency()};
    if (time && *time > host.now() + host.lead() && !commands.empty()) {
        attempt(client, commands.front().address, [&] {
            std::size_t bytes = 0;
            for (const Command& command : commands) bytes += Schedule::size_of(command);
            schedule_.require_room(commands.size(), bytes);
            for (Command& command : commands) schedule_.add(*time, {client.shared_from_this(), std::move(command)});
            commands.clear();
            host.wake_at(*time - host.lead());
        });
        // A note-off with no room to wait comes early rather than never.
        std::erase_if(commands, [](const Command& command) { return !may_release(command); });
        timing = {arrival + host.latency()};
    }
    for (Command& command : commands) submit(client, std::move(command), timing);
}

void Controller::release(Client& client) {
    // Keys that are still waiting behind a load go down first.
    submit(client, {.needs = Reach::kScene, .kind = Reach::Kind::Plays}, {session.host.soonest()},
           [](const Request& request, Reach::Lanes) {
               if (request.client.midi)
                   request.client.midi->release_all([&](const MidiMessage& message) { submit_midi(request, message); });
               for (const auto& [part, key, id] : std::exchange(request.client.notes, {}))
                   request.rack().engine().play(part, event::NoteOff{key, id}, request.moment());
           });
}

void Controller::tick() {
    Host& host = session.host;
    while (!schedule_.empty() && schedule_.next_time() <= host.now() + host.lead()) {
        const double time = schedule_.next_time();
        Schedule::Entry entry = schedule_.take();
        submit(*entry.client, std::move(entry.command), {time, Timing::Kind::Tagged});
    }
    if (!schedule_.empty()) host.wake_at(schedule_.next_time() - host.lead());
    session.history.commit(kOutsideCause);
    session.announcer.tick();
    session.surfaces.tick();
    session.rack.feedback().tick();
    session.live.tick();
}

void Controller::attach(Synth* synth) {
    clock_.reset();
    session.sounds.attach(synth);
    session.rack.attach(synth);
}

void Controller::submit(Client& client, Command command, Timing timing) {
    if (client.inbox.size() >= Schedule::kRoom && !may_release(command))
        return client.refuse(command.address, "too many messages are waiting for the disk");
    // Nearly always nothing waits, and then the command's reach need not be worked out.
    const Reach reach = client.inbox.empty() ? Reach() : reach_of(command, client);
    client.inbox.submit(reach, [this, &client, command = std::move(command), timing, part = client.part](Reach::Lanes) {
        attempt_step(session, client, command, part, [&] { dispatch(request_for(client, command, timing, part)); });
    });
}

void Controller::submit(Client& client, const Reach& reach, Timing timing,
                        std::function<void(const Request&, Reach::Lanes)> handle) {
    client.inbox.submit(reach, [this, &client, timing, handle = std::move(handle)](Reach::Lanes lanes) {
        static const Command command{"/midi", {}};
        attempt_step(session, client, command, client.part,
                     [&] { handle(request_for(client, command, timing, client.part), lanes); });
    });
}

void Controller::start_job(const Request& request, Worker worker, Reach::Lanes lanes, Job job) {
    auto work = [this, owner = request.client.shared_from_this(), address = request.command.address,
                 timing = request.timing, hold = request.client.inbox.hold(lanes),
                 job = std::move(job)]() mutable -> Host::Finish {
        std::function<void(std::uint64_t)> finish;
        try {
            finish = job();
        } catch (const std::exception& error) {
            finish = [reason = std::string(error.what())](std::uint64_t) { throw Error("{}", reason); };
        }
        // The client moves along, so that it is never destroyed on the worker's thread.
        return [this, owner = std::move(owner), address, timing, hold, finish = std::move(finish)] {
            if (finish)
                attempt_step(session, *owner, {address, {}}, 0, [&] { finish(clock_.moment_of(timing).frame); });
            owner->inbox.release(hold);
        };
    };
    if (worker == Worker::Devices) return session.host.use_devices(std::move(work));
    worker == Worker::Loader ? session.host.load(std::move(work)) : session.host.work(std::move(work));
}

void Controller::schedule(Client& client, Command command, double time) {
    schedule_.require_room(1, Schedule::size_of(command));
    schedule_.add(time, {client.shared_from_this(), std::move(command)});
    session.host.wake_at(time - session.host.lead());
}

void Controller::panic(std::uint64_t frame) {
    schedule_.clear();
    for (Surfaces::Wheels& wheels : session.surfaces.wheels) wheels.sustain = false;
    session.rack.panic(frame);
}

std::optional<double> Controller::next_scheduled() const {
    return schedule_.empty() ? std::nullopt : std::optional(schedule_.next_time());
}

Request Controller::request_for(Client& client, const Command& command, Timing timing, int part) {
    const Moment moment = clock_.moment_of(timing);
    return {.controller = *this,
            .session = session,
            .client = client,
            .command = command,
            .timing = timing,
            .frame = moment.frame,
            .due = moment.due,
            .part = part};
}

}  // namespace rumore
