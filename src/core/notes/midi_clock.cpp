#include "core/notes/midi_clock.h"

#include <algorithm>

#include "core/notes/midi_bytes.h"

namespace rumore {

void MidiClock::receive(std::span<const std::uint8_t> message, double seconds, MidiMessages& decoded) {
    using Kind = MidiMessage::Kind;
    switch (message[0]) {
    case midi::kClock: return pulse(seconds, decoded);
    case midi::kSongPosition:
        song_position_ = (message[1] + 128L * message[2]) * kPulsesABeat / 4;
        // Some sequencers send it at the end of a loop without stopping.
        if (running_ && !pending_) pending_ = Kind::Continue;
        return;
    case midi::kStart:
        song_position_ = 0;
        pending_ = Kind::Start;
        return;
    case midi::kContinue:
        if (!running_ && !pending_) pending_ = Kind::Continue;
        return;
    case midi::kStop:
        running_ = false;
        pending_.reset();
        return decoded.add({.kind = Kind::Stop});
    default: return;
    }
}

void MidiClock::pulse(double seconds, MidiMessages& decoded) {
    using Kind = MidiMessage::Kind;
    const std::optional<PulseFit::Grid> grid = fit_.add(seconds);
    double tempo = grid ? 60 / (kPulsesABeat * grid->period) : 0;
    if (grid && grid->pulses > 3) {
        tempo_ = tempo;
        decoded.add({.kind = Kind::Tempo,
                     .value = std::clamp(tempo, 20.0, 300.0),
                     .detail = static_cast<float>(grid->uncertainty)});
    }
    // One short interval may only be the end of a delay, so the count does not hurry for it.
    tempo = std::min(tempo, tempo_);
    if (pending_) next_pulse_ = song_position_;
    running_ |= pending_.has_value();
    // The pulse that starts the song is taken as it comes, so that its step is neither missed nor put off.
    const double lateness = grid && !pending_ ? grid->lateness / grid->period : 0;
    decoded.add({.kind = Kind::Beat,
                 .number = pending_.has_value(),
                 .value = (static_cast<double>(next_pulse_++) + lateness) / kPulsesABeat,
                 .detail = static_cast<float>(tempo)});
    if (running_) song_position_ = next_pulse_;
    if (pending_) decoded.add({.kind = *pending_});
    pending_.reset();
}

}  // namespace rumore
