// All that the control and audio threads share.
#pragma once

#include <readerwriterqueue/readerwriterqueue.h>

#include <atomic>

#include "core/engine/live_probe.h"
#include "core/engine/message.h"

namespace rumore {

/// Live MIDI that changes the session too: a learned control, a program change, a tuning dump.
struct MidiReport {
    MidiMessage message;
    PartSet parts;  ///< Those that took it. After a program change, each waits for ProgramDone.
    std::uint64_t frame = 0;
};

struct SysexReport {
    std::uint16_t size = 0;
    std::array<std::uint8_t, 528> bytes{};  ///< Room for the longest tuning message.
};

/// The audio thread uses only the queues' try_ calls, which never allocate.
struct ThreadLink {
    /// Sent and not yet handled. The sender keeps to this, so that the audio thread always has room.
    static constexpr std::size_t kMostInFlight = 16383;

    moodycamel::ReaderWriterQueue<Message> messages{kMostInFlight};
    std::atomic<std::uint64_t> handled = 0;

    moodycamel::ReaderWriterQueue<MidiReport> reports{4095};
    moodycamel::ReaderWriterQueue<SysexReport> sysex{255};
    std::atomic<std::uint64_t> reports_answered = 0;

    std::atomic<std::uint64_t> frames = 0;
    std::atomic<std::uint64_t> buffers = 0;  ///< Finished calls of `process`.
    std::atomic<std::uint64_t> stolen_voices = 0;
    std::atomic<std::uint64_t> shed_voices = 0;
    std::atomic<std::uint64_t> skipped_grains = 0;
    std::atomic<std::uint64_t> resets = 0;
    std::atomic<std::uint64_t> late_events = 0;
    std::atomic<std::uint64_t> dropped_midi = 0;
    std::atomic<int> voices = 0;
    std::atomic<bool> silent = true;

    LiveProbe probe;
};

}  // namespace rumore
