// All that the control and audio threads share.
#pragma once

#include <readerwriterqueue/readerwriterqueue.h>

#include <atomic>

#include "core/bank/instrument.h"
#include "rumore/events.h"

namespace rumore {

/// An event, or an instrument for the event's part and frame.
struct Message {
    Event event;
    Instrument* instrument = nullptr;
};
static_assert(std::is_trivially_copyable_v<Message>);

/// Only the queues' try_ calls are used, which never allocate.
struct Channel {
    moodycamel::ReaderWriterQueue<Message> messages{8191};
    /// Larger than the number of instruments that can exist, so it is never full.
    moodycamel::ReaderWriterQueue<Instrument*> retired{255};

    std::atomic<std::uint64_t> handled = 0;  ///< Messages.
    std::atomic<std::uint64_t> loads_handled = 0;
    std::atomic<std::uint64_t> frames = 0;
    std::atomic<std::uint64_t> stolen_voices = 0;
    std::atomic<std::uint64_t> shed_voices = 0;
    std::atomic<std::uint64_t> skipped_grains = 0;
    std::atomic<std::uint64_t> resets = 0;
    std::atomic<int> voices = 0;
    std::atomic<bool> silent = true;
};

}  // namespace rumore
