#pragma once

#include <cmath>
#include <utility>

#include "core/notes/midi_message.h"

namespace rumore {

/// Where a transport such as JACK's stands on one frame.
struct TransportPosition {
    bool rolling = false;
    double beat = 0;  ///< Quarter notes since the start of the song.
    double beats_a_minute = 120;
};

/// Turns a transport's positions into the messages that a MIDI clock gives, so that both take the same road.
class HostTransport {
public:
    MidiMessages follow(const TransportPosition& position, double seconds) {
        using Kind = MidiMessage::Kind;
        MidiMessages messages;
        if (!(position.beats_a_minute >= 1 && position.beats_a_minute <= 1000 && std::abs(position.beat) < 1e12))
            return messages;
        const auto add = [&](MidiMessage message) {
            message.clock = ClockSource::Transport;
            messages.add(message);
        };
        const TransportPosition last = std::exchange(last_, position);
        const double elapsed = seconds - std::exchange(last_seconds_, seconds);
        if (position.beats_a_minute != last.beats_a_minute || seconds >= next_tempo_) {
            add({.kind = Kind::Tempo, .value = position.beats_a_minute, .detail = kTempoUncertainty});
            next_tempo_ = seconds + kTempoRepeatSeconds;
        }
        if (!position.rolling) {
            if (last.rolling) add({.kind = Kind::Stop});
            return messages;
        }
        const double expected = last.beat + elapsed * last.beats_a_minute / 60;
        const bool jump = !last.rolling || std::abs(position.beat - expected) > kLeastJump;
        add({.kind = Kind::Beat,
             .number = jump,
             .value = position.beat,
             .detail = static_cast<float>(position.beats_a_minute)});
        if (jump) add({.kind = position.beat < kLeastJump ? Kind::Start : Kind::Continue});
        return messages;
    }

private:
    /// Smaller changes glide, since a transport that follows another clock wavers.
    static constexpr float kTempoUncertainty = 0.001F;
    /// A tempo that was set by hand meanwhile gives way again.
    static constexpr double kTempoRepeatSeconds = 0.1;
    static constexpr double kLeastJump = 0.1;  ///< Beats.

    TransportPosition last_;
    double last_seconds_ = 0;
    double next_tempo_ = 0;
};

}  // namespace rumore
