// How a display looks into the engine.
#pragma once

#include <atomic>
#include <bitset>

#include "core/mixer/part_view.h"
#include "rumore/events.h"

namespace rumore {

class Parts;

/// The control thread asks for one snapshot at a time, and the audio thread fills it in. They take turns with the same
/// memory, so neither waits. While nobody asks, the audio thread does nothing but test a flag.
class LiveProbe {
public:
    static constexpr std::size_t kMostSubjects = 32;

    struct Subject {
        int part = 0;
        std::optional<int> zone;

        bool operator==(const Subject&) const = default;
    };

    struct Snapshot {
        // The question.
        std::uint64_t frame = 0;  ///< It is answered after the first buffer that reaches this.
        std::array<Subject, kMostSubjects> subjects;
        std::size_t count = 0;

        // The answer.
        std::array<PartView, kMostSubjects> views;  ///< In the order of the subjects.
        std::bitset<kKeys> keys;
        std::array<float, kParts> peaks{};  ///< Since the last answer.
    };

    // For the control thread.

    /// Null while it is the audio thread's turn.
    Snapshot* snapshot() { return asked_.load(std::memory_order_acquire) ? nullptr : &snapshot_; }
    void ask() { asked_.store(true, std::memory_order_release); }
    void set_metering(bool on) { metering_.store(on, std::memory_order_relaxed); }

    // For the audio thread.

    void after_tick(const Parts& parts) {
        if (metering_.load(std::memory_order_relaxed)) meter(parts);
    }
    void after_buffer(Parts& parts, std::uint64_t frame) {
        if (!metering_.load(std::memory_order_relaxed)) peaks_ = {};
        if (asked_.load(std::memory_order_acquire) && frame >= snapshot_.frame) answer(parts);
    }

private:
    void meter(const Parts& parts);
    void answer(Parts& parts);

    std::atomic<bool> asked_ = false;
    std::atomic<bool> metering_ = false;
    std::array<float, kParts> peaks_{};
    Snapshot snapshot_;
};

}  // namespace rumore
