#pragma once

#include "core/notes/midi_message.h"
#include "core/notes/pulse_fit.h"

namespace rumore {

/// Turns one source's clock pulses, Start, Stop, Continue and Song Position into a tempo and a beat.
class MidiClock {
public:
    static constexpr int kPulsesABeat = 24;

    void receive(std::span<const std::uint8_t> message, double seconds, MidiMessages& decoded);

private:
    void pulse(double seconds, MidiMessages& decoded);

    PulseFit fit_;
    double tempo_ = 300;              ///< The last that rested on enough pulses.
    std::int64_t next_pulse_ = 0;     ///< It counts on while the song is stopped, so that LFOs stay in step.
    std::int64_t song_position_ = 0;  ///< The pulse from which Continue plays.
    bool running_ = false;
    std::optional<MidiMessage::Kind> pending_;  ///< Start or Continue, which takes effect on the next pulse.
};

}  // namespace rumore
