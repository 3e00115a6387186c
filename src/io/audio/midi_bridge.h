#pragma once

#include <readerwriterqueue/readerwriterqueue.h>

#include <atomic>
#include <bitset>
#include <functional>
#include <mutex>
#include <span>

#include "core/engine/live_midi.h"

namespace rumore {

/// Carries MIDI bytes from their drivers' threads to the audio thread, whichever engine and device it has.
class MidiBridge {
public:
    struct Chunk {
        double time = 0;  ///< Of its arrival, in steady seconds.
        std::uint8_t port = 0;
        std::uint8_t size = 0;  ///< 0 closes the port.
        std::array<std::uint8_t, 22> bytes{};
    };

    /// A number for one input. Throws an Error if all are taken.
    int open_port();
    /// Once its driver has stopped. The keys and pedals that it holds are lifted.
    void close_port(int port);

    /// Any thread that may wait. It then calls `on_push`.
    void push(int port, std::span<const std::uint8_t> bytes);
    /// For one real-time thread that is not the audio thread: it never waits or makes a system call.
    void push_realtime(int port, std::span<const std::uint8_t> bytes, double time) noexcept;

    /// Audio thread. Gives `take` the chunks that have come, though not so many that the engine could not queue them.
    template <class Take>
    void drain(const Take& take) {
        constexpr int kMostInABuffer = 512;
        Chunk chunk;
        for (int count = 0; count < kMostInABuffer; ++count) {
            if (realtime_.try_dequeue(chunk) || ordinary_.try_dequeue(chunk)) {
                take(chunk);
                continue;
            }
            // A note-off may be among what a port has lost, so all its keys are lifted.
            for (std::uint64_t ports = overflowed_.exchange(0); ports != 0; ports &= ports - 1)
                take({.port = static_cast<std::uint8_t>(std::countr_zero(ports))});
            return;
        }
    }

    /// For a message that does not cross the bridge. Those that do are counted already. It never waits.
    void count_activity(int port, std::span<const std::uint8_t> bytes) noexcept {
        // Clock and active sensing never pause, so they would keep a light on.
        if (!bytes.empty() && bytes[0] != 0xF8 && bytes[0] != 0xFE) ++activity_[port];
    }
    /// The messages since the port was opened.
    [[nodiscard]] int activity(int port) const { return static_cast<int>(activity_[port] & INT32_MAX); }

    [[nodiscard]] std::uint64_t lost() const { return lost_; }

    /// Wakes the control thread. Set it before any port opens.
    std::function<void()> on_push;
    /// How many inputs can speak without `on_push`, since they are read on a real-time thread. While there is one,
    /// the control thread polls.
    std::atomic<int> realtime_inputs = 0;

private:
    using Queue = moodycamel::ReaderWriterQueue<Chunk>;
    static_assert(kMidiPorts <= 64);

    void enqueue(Queue& queue, int port, std::span<const std::uint8_t> bytes, double time) noexcept;

    std::mutex mutex_;  ///< For the ports, and the writers of `ordinary_`.
    std::bitset<kMidiPorts> open_;
    int last_port_ = 0;
    Queue ordinary_{8191};
    Queue realtime_{8191};
    std::atomic<std::uint64_t> overflowed_ = 0;  ///< A bit for each port.
    std::atomic<std::uint64_t> lost_ = 0;
    std::array<std::atomic<std::uint32_t>, kMidiPorts> activity_{};
};

}  // namespace rumore
