#pragma once

#include <functional>

#include "support/files.h"

namespace rumore {

class DeviceControl;

/// What the controller needs from the program around it: the daemon, or an offline render.
/// Times are seconds on the host's own clock.
class Host {
public:
    /// Runs on the control thread once the work is done.
    using Finish = std::function<void()>;

    Host() = default;
    Host(const Host&) = delete;
    Host& operator=(const Host&) = delete;
    virtual ~Host() = default;

    [[nodiscard]] virtual double now() const = 0;
    /// How long after its arrival an event sounds. It is constant, so that there is no jitter.
    [[nodiscard]] virtual double latency() const = 0;
    /// The first time at which something begun now can be heard.
    [[nodiscard]] double soonest() const { return now() + latency(); }
    /// How long before its time a scheduled event must be passed on.
    [[nodiscard]] virtual double lead() const = 0;
    [[nodiscard]] virtual std::uint64_t frame_at(double time) const = 0;

    /// Asks for a call of Controller::tick no later than this.
    virtual void wake_at(double time) = 0;

    /// Runs work that may wait on a disk, one piece at a time and in order.
    virtual void work(std::function<Finish()> job) = 0;
    /// The same for reading and parsing what a player waits to hear, which must not wait behind a save or a listing.
    virtual void load(std::function<Finish()> job) { work(std::move(job)); }

    /// The same for decoding sounds. Each pace has its own worker, so that a long file holds up no short one.
    enum class Pace : std::uint8_t { Quick, Slow };
    virtual void decode(Pace /*pace*/, std::function<Finish()> job) { work(std::move(job)); }
    /// The same for work that may wait on a device. `devices` is null in a render.
    virtual void use_devices(std::function<Finish()> job) { work(std::move(job)); }
    virtual DeviceControl* devices() { return nullptr; }

    /// One line of JSON.
    virtual std::string status() = 0;

    /// For use inside `work`. An empty path stops the recording.
    virtual void record(const Path& path) = 0;
};

}  // namespace rumore
