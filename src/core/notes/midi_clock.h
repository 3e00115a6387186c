#pragma once

#include <optional>

#include "core/notes/midi_message.h"

namespace rumore {

/// Turns one source's clock pulses, Start, Stop, Continue and Song Position into a tempo and a beat.
class MidiClock {
public:
    void receive(std::span<const std::uint8_t> message, double seconds, MidiMessages& decoded);

private:
    static constexpr int kPulsesABeat = 24;
    /// Over two beats, a millisecond of jitter is a thousandth of the tempo.
    static constexpr std::size_t kWindow = 2 * kPulsesABeat + 1;

    void pulse(double seconds, MidiMessages& decoded);

    std::array<double, kWindow> times_{};  ///< A ring of the last pulses' times.
    std::size_t pulses_ = 0;               ///< Since the last long gap.
    std::int64_t position_ = 0;            ///< In pulses.
    bool running_ = false;
    std::optional<MidiMessage::Kind> pending_;  ///< Start or Continue, which takes effect on the next pulse.
};

}  // namespace rumore
