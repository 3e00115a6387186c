#include "io/audio/midi_bridge.h"

#include "support/clock.h"
#include "support/error.h"

namespace rumore {

/// Numbers go round, so that one is not used again before the audio thread has closed it.
int MidiBridge::open_port() {
    const std::scoped_lock lock(mutex_);
    if (open_.all()) throw Error("the limit of {} MIDI inputs is reached", kMidiPorts);
    do {
        last_port_ = (last_port_ + 1) % kMidiPorts;
    } while (open_[last_port_]);
    open_.set(last_port_);
    activity_[last_port_] = 0;
    return last_port_;
}

void MidiBridge::close_port(int port) {
    const std::scoped_lock lock(mutex_);
    open_.reset(port);
    if (!ordinary_.try_enqueue({steady_seconds(), static_cast<std::uint8_t>(port)}))
        overflowed_ |= std::uint64_t{1} << port;
}

void MidiBridge::push(int port, std::span<const std::uint8_t> bytes) {
    {
        const std::scoped_lock lock(mutex_);
        enqueue(ordinary_, port, bytes, steady_seconds());
    }
    if (on_push) on_push();
}

void MidiBridge::push_realtime(int port, std::span<const std::uint8_t> bytes, double time) noexcept {
    enqueue(realtime_, port, bytes, time);
}

void MidiBridge::enqueue(Queue& queue, int port, std::span<const std::uint8_t> bytes, double time) noexcept {
    count_activity(port, bytes);
    for (Chunk chunk{time, static_cast<std::uint8_t>(port)}; !bytes.empty(); bytes = bytes.subspan(chunk.size)) {
        chunk.size = static_cast<std::uint8_t>(std::min(bytes.size(), chunk.bytes.size()));
        std::copy_n(bytes.begin(), chunk.size, chunk.bytes.begin());
        if (queue.try_enqueue(chunk)) continue;
        ++lost_;
        overflowed_ |= std::uint64_t{1} << port;
    }
}

}  // namespace rumore
