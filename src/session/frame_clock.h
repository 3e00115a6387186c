#pragma once

#include "session/engine_feed.h"
#include "session/host.h"

namespace rumore {

/// When a command is to take effect, on the host's clock.
struct Timing {
    enum class Kind : std::uint8_t {
        Arrival,  ///< A constant time after it came.
        Tagged,
        AtOnce,  ///< It follows from live MIDI that has been played already.
    };

    double time = 0;
    Kind kind = Kind::Arrival;
};

/// Turns times into frames. The host's idea of a time's frame may shift a little. Frames must keep their order all the
/// same, or a note-off could come before its note.
class FrameClock {
public:
    explicit FrameClock(const Host& host) : host_(host) {}

    void reset() { last_arrival_ = last_tagged_ = {}; }

    Moment moment_of(Timing timing) {
        if (timing.kind == Timing::Kind::AtOnce) return {};
        const bool tagged = timing.kind == Timing::Kind::Tagged;
        Stamp& last = tagged ? last_tagged_ : last_arrival_;
        if (timing.time != last.time) {
            const std::uint64_t frame = host_.frame_at(timing.time);
            const bool earlier = timing.time < last.time;
            const std::uint64_t ordered = tagged && earlier ? frame : std::max(frame, last.moment.frame);
            last = {timing.time, {ordered, earlier ? frame : ordered}};
        }
        return {std::max(last.moment.frame, last_arrival_.moment.frame), last.moment.due};
    }

private:
    struct Stamp {
        double time = -1;
        Moment moment;
    };

    const Host& host_;
    Stamp last_arrival_;
    Stamp last_tagged_;
};

}  // namespace rumore
