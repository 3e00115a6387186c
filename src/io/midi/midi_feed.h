// One MIDI input's way from its driver's thread to the controller.
#pragma once

#include <readerwriterqueue/readerwriterqueue.h>
#include <sys/eventfd.h>

#include <atomic>

#include "session/controller.h"
#include "support/clock.h"

namespace rumore {

class MidiFeed final : public Client {
public:
    /// `doorbell` is an eventfd that wakes the control thread.
    MidiFeed(std::string port, int doorbell) : Client(std::move(port)), doorbell_(doorbell) {}

    /// The driver's thread. It may be JACK's, so this never allocates or waits.
    void push(std::span<const std::uint8_t> message) noexcept {
        Chunk chunk{steady_seconds()};
        for (; !message.empty(); message = message.subspan(chunk.size)) {
            chunk.size = static_cast<std::uint8_t>(std::min(message.size(), chunk.bytes.size()));
            std::copy_n(message.begin(), chunk.size, chunk.bytes.begin());
            if (!chunks_.try_enqueue(chunk)) ++lost_;
        }
        eventfd_write(doorbell_, 1);
    }

    /// Control thread. Returns how much was lost; one of those may have been a note-off, so all keys are then lifted.
    std::uint64_t pass_on(Controller& controller) {
        const std::uint64_t lost = lost_.exchange(0);
        for (Chunk chunk; chunks_.try_dequeue(chunk);) {
            controller.receive(*this, {{"/midi", {Bytes(chunk.bytes.begin(), chunk.bytes.begin() + chunk.size)}}},
                               chunk.time);
        }
        if (lost > 0) controller.release(*this);
        return lost;
    }

    void deliver(const Command& /*reply*/) override {}

private:
    struct Chunk {
        double time = 0;
        std::uint8_t size = 0;
        std::array<std::uint8_t, 23> bytes{};
    };

    int doorbell_;
    moodycamel::ReaderWriterQueue<Chunk> chunks_{4095};
    std::atomic<std::uint64_t> lost_ = 0;
};

}  // namespace rumore
