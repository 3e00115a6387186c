// The outputs that the config's `midi_feedback` names, as they come and go.
#pragma once

#include <array>
#include <atomic>
#include <map>
#include <memory>
#include <mutex>

#include "store/config.h"

class RtMidiOut;

namespace rumore {

class MidiOutputs {
public:
    using Message = std::array<std::uint8_t, 3>;

    /// A batch of so many messages every so often is what a DIN cable can carry.
    static constexpr std::size_t kBatch = 24;
    static constexpr int kBatchMilliseconds = 25;

    explicit MidiOutputs(const Config& config);
    ~MidiOutputs();
    MidiOutputs(const MidiOutputs&) = delete;
    MidiOutputs& operator=(const MidiOutputs&) = delete;

    // These can block, so the daemon calls them on the devices' thread.

    /// Call a few times a second, with the systems that are there.
    void scan(bool alsa, bool jack);
    /// Sends the batch that waits.
    void flush();
    /// Call when a JACK server has died, before anything connects to another.
    void close_jack();
    void close();

    // These are for the control thread, and never wait for a device.

    [[nodiscard]] bool any_open() const { return any_open_; }
    /// True once after an output has opened, which needs every value.
    bool take_newcomer() { return newcomer_.exchange(false); }
    /// Adds what `make` returns, unless the last batch has yet to be sent.
    template <class Make>
    void offer(const Make& make) {
        const std::scoped_lock lock(mutex_);
        if (batch_.empty()) batch_ = make();
    }

private:
    struct System {
        std::unique_ptr<RtMidiOut> lister;
        std::map<std::string, std::unique_ptr<RtMidiOut>> outputs;
    };

    void scan(System& system, bool jack);

    const Config& config_;
    System alsa_;
    System jack_;
    std::mutex mutex_;
    std::vector<Message> batch_;
    std::atomic<bool> any_open_ = false;
    std::atomic<bool> newcomer_ = false;
};

}  // namespace rumore
