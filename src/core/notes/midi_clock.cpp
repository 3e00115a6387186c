#include "core/notes/midi_clock.h"

#include <algorithm>

#include "core/notes/midi_bytes.h"

namespace rumore {

void MidiClock::receive(std::span<const std::uint8_t> message, double seconds, MidiMessages& decoded) {
    switch (message[0]) {
    case midi::kClock: return pulse(seconds, decoded);
    case midi::kSongPosition: position_ = (message[1] + 128L * message[2]) * kPulsesABeat / 4; return;
    case midi::kStart:
        position_ = 0;
        pending_ = MidiMessage::Kind::Start;
        return;
    case midi::kContinue: pending_ = MidiMessage::Kind::Continue; return;
    case midi::kStop:
        running_ = false;
        pending_.reset();
        return decoded.add({.kind = MidiMessage::Kind::Stop});
    default: return;
    }
}

void MidiClock::pulse(double seconds, MidiMessages& decoded) {
    constexpr double kLongestGap = 0.25;
    if (pulses_ > 0 && seconds - times_[(pulses_ - 1) % kWindow] > kLongestGap) pulses_ = 0;
    times_[pulses_++ % kWindow] = seconds;
    const std::size_t count = std::min(pulses_, kWindow);
    if (const double span = seconds - times_[(pulses_ - count) % kWindow]; count > 3 && span > 0) {
        const double tempo = 60 * static_cast<double>(count - 1) / (kPulsesABeat * span);
        decoded.add({.kind = MidiMessage::Kind::Tempo, .value = std::clamp(tempo, 20.0, 300.0)});
    }
    running_ |= pending_.has_value();
    if (!running_) return;
    decoded.add({.kind = MidiMessage::Kind::Beat,
                 .number = pending_.has_value(),
                 .value = static_cast<double>(position_++) / kPulsesABeat});
    if (pending_) decoded.add({.kind = *pending_});
    pending_.reset();
}

}  // namespace rumore
