// The one way into the session. It keeps each client's commands in order, times them, and runs their jobs.
#pragma once

#include "session/frame_clock.h"
#include "session/schedule.h"
#include "session/session.h"

namespace rumore {

struct Request;

class Controller {
public:
    /// Runs off the control thread. What it returns runs back on it, with the frame at which it takes effect.
    using Finish = std::function<void(std::uint64_t)>;
    using Job = std::function<Finish()>;
    enum class Worker : std::uint8_t { Loader, Disk, Devices };

    Controller(Host& host, const Config& config, Library& library, Scene scene)
        : session(host, config, library, std::move(scene)) {}

    /// Commands that take effect together: at `time`, or else as soon as can be after their `arrival`.
    void receive(Client& client, std::vector<Command> commands, double arrival, std::optional<double> time = {});
    /// Lifts the keys and pedals that a client holds by MIDI, and the notes that it owns.
    void release(Client& client);

    /// Passes on the scheduled commands that are due, and sends feedback.
    void tick();

    /// Frames count from 0 again with a new engine.
    void attach(Synth* synth);

    // For the handlers.

    /// Runs a command now, or once what the client sent earlier for the same part is done.
    void submit(Client& client, Command command, Timing timing);
    /// The same for a handler that has no address. A failure is reported under /midi.
    void submit(Client& client, const Reach& reach, Timing timing,
                std::function<void(const Request&, Reach::Lanes)> handle);
    /// The client's later commands for these lanes wait for the job.
    void start_job(const Request& request, Worker worker, Reach::Lanes lanes, Job job);
    void schedule(Client& client, Command command, double time);
    void panic(std::uint64_t frame);
    [[nodiscard]] std::optional<double> next_scheduled() const;

    Session session;

private:
    Request request_for(Client& client, const Command& command, Timing timing, int part);

    Schedule schedule_;
    FrameClock clock_{session.host};
};

}  // namespace rumore
