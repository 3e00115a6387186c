// The one way in. It keeps each client's commands in order, gives them their frames, and hands them to their handlers.
#pragma once

#include "session/midi_map.h"
#include "session/midi_zones.h"
#include "session/patch_watcher.h"
#include "session/schedule.h"
#include "store/config.h"

namespace rumore {

class Controller {
public:
    /// Runs off the control thread. What it returns runs back on it, with the frame at which it takes effect.
    using Job = std::function<std::function<void(std::uint64_t)>()>;

    Controller(Host& program, const Config& settings, Library& files, Scene scene);

    /// Commands that take effect together: at `time`, or else as soon as can be after their `arrival`.
    void receive(Client& client, std::vector<Command> commands, double arrival, std::optional<double> time = {});
    /// Lifts the keys and pedals that a client holds by MIDI, and the notes that it owns.
    void release(Client& client);

    /// Passes on the scheduled commands that are due, and sends feedback.
    void tick();

    /// Frames count from 0 again with a new engine.
    void attach(Engine* engine);

    // For the handlers.

    /// The client's later commands wait for the job.
    void await(Client& client, const std::string& address, std::uint64_t frame, Job job);
    /// They do not wait for this one; only /sync does.
    void save(Client& client, const std::string& address, Job job);
    /// Makes a command the next that the client has sent.
    static void interject(Client& client, Command command, double time) {
        client.inbox.push_front({std::move(command), time, true});
    }
    void schedule(Client& client, Command command, double time);
    void panic(std::uint64_t frame);
    [[nodiscard]] std::optional<double> next_scheduled() const;

    Host& host;
    const Config& config;
    Library& library;
    Rack rack;
    PatchWatcher watcher;
    MidiMap midi_map;
    MidiZones midi_zones;
    std::int32_t last_play_id = 0;
    double next_suggestion = 0;

private:
    void enqueue(Client& client, Client::Waiting waiting);
    void drain(Client& client);
    std::uint64_t frame_for(double time, bool timed);
    void run(Client& client, const std::string& address, Job job, std::function<std::uint64_t()> when_done);

    Schedule schedule_;
    const Client* draining_ = nullptr;
    struct Stamp {
        double time = -1;
        std::uint64_t frame = 0;
    };
    Stamp last_arrival_;
    Stamp last_timed_;
};

}  // namespace rumore
