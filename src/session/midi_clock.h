#pragma once

#include "session/rack.h"

namespace rumore {

/// Follows MIDI clock, start, stop, continue and song position while `/master/clock` is "midi".
class MidiClock {
public:
    void receive(std::span<const std::uint8_t> message, double time, std::uint64_t frame, Rack& rack);

private:
    static constexpr int kPulsesABeat = 24;

    enum class Cue : std::uint8_t { None, Start, Continue };

    void pulse(double time, std::uint64_t frame, Rack& rack);

    std::deque<double> times_;
    std::int64_t position_ = 0;  ///< In pulses.
    bool running_ = false;
    Cue cue_ = Cue::None;  ///< Playing begins on the pulse after it.
};

}  // namespace rumore
