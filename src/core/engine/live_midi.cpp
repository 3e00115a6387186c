#include "core/engine/live_midi.h"

namespace rumore {

void LiveMidi::receive(int port, std::span<const std::uint8_t> bytes, std::uint64_t frame, std::uint64_t now) {
    const double seconds = seconds_at(frame, now);
    for (const std::uint8_t byte : bytes) {
        const MidiMessages decoded = decoders_[port].feed(byte, seconds, learned_);
        if (has_session_ && !decoded.sysex.empty() && decoded.sysex.size() <= sizeof SysexReport::bytes) {
            SysexReport sysex{static_cast<std::uint16_t>(decoded.sysex.size())};
            std::ranges::copy(decoded.sysex, sysex.bytes.begin());
            if (!link_.sysex.try_enqueue(sysex)) ++link_.dropped_midi;
        }
        if (decoded.from_clock() && !gives_clock(port, decoded, seconds)) continue;
        for (const MidiMessage& message : decoded) enqueue(message, frame, now);
    }
    if (decoders_[port].take_overflow()) ++link_.dropped_midi;
    next_deadline_ = std::min(next_deadline_, decoders_[port].deadline().value_or(HUGE_VAL));
}

void LiveMidi::release_silent_ports(std::uint64_t now) {
    const double seconds = seconds_at(0, now);
    if (seconds < next_deadline_) return;
    next_deadline_ = HUGE_VAL;
    for (MidiDecoder& decoder : decoders_) {
        if (decoder.deadline().value_or(HUGE_VAL) <= seconds)
            decoder.release_all([&](const MidiMessage& message) { enqueue(message, 0, now); });
        next_deadline_ = std::min(next_deadline_, decoder.deadline().value_or(HUGE_VAL));
    }
}

void LiveMidi::close(int port, std::uint64_t frame, std::uint64_t now) {
    decoders_[port].release_all([&](const MidiMessage& message) { enqueue(message, frame, now); });
    decoders_[port] = {};
}

void LiveMidi::follow(const TransportPosition& position, std::uint64_t frame, std::uint64_t now) {
    if (router_.clock() != ClockSource::Transport) {
        transport_ = {};  // so that a transport that is rolling when it is chosen starts the sequencers
        return;
    }
    for (const MidiMessage& message : transport_.follow(position, seconds_at(frame, now))) enqueue(message, frame, now);
}

/// Many keyboards send a clock all the time. One port is followed until it falls silent or another starts a song.
bool LiveMidi::gives_clock(int port, const MidiMessages& decoded, double seconds) {
    using Kind = MidiMessage::Kind;
    const bool starts = std::ranges::any_of(decoded, [](const MidiMessage& message) {
        return message.kind == Kind::Start || message.kind == Kind::Continue;
    });
    if (starts || seconds - clock_heard_ > PulseFit::kLongestGap) clock_port_ = port;
    if (port == clock_port_) clock_heard_ = seconds;
    return port == clock_port_;
}

void LiveMidi::play(Message origin, int offset) {
    auto& [message, parts] = std::get<message::Midi>(origin.action);
    if (message.per_part()) {
        // Rather than lose a message, the parts play on with the patches that they have.
        while (waiting_.room() == 0) resume(kAllParts, offset);
        const PartSet recipients = router_.recipients(message);
        parts = recipients & held_;
        message.repeated = true;
        if (parts.any()) waiting_.push(origin);
        message.repeated = false;
        parts = recipients & ~held_;
    }
    route(origin, offset);
    if (!queue_.empty() || !std::exchange(overflowed_, false)) return;
    // A release may have been among what was dropped.
    for (const std::uint8_t controller : {midi::kSustain, midi::kSostenuto, midi::kAllNotesOff}) {
        for (std::uint8_t channel = 1; channel <= 16; ++channel)
            enqueue({MidiMessage::Kind::Control, channel, controller}, 0, router_.now());
    }
}

void LiveMidi::resume(PartSet parts, int offset) {
    held_ &= ~parts;
    waiting_.offer([&](Message& waiting) {
        PartSet& waiting_parts = std::get<message::Midi>(waiting.action).parts;
        Message freed = waiting;
        const PartSet freed_parts = std::get<message::Midi>(freed.action).parts &= ~held_;
        waiting_parts &= held_;
        if (freed_parts.any()) route(freed, offset);
        return waiting_parts.none();
    });
}

void LiveMidi::enqueue(const MidiMessage& message, std::uint64_t frame, std::uint64_t now) {
    if (queue_.full()) {
        ++link_.dropped_midi;
        overflowed_ = true;
        return;
    }
    queue_.push({.frame = frame, .action = message::Midi{message}, .due = frame}, now);
}

void LiveMidi::route(const Message& origin, int offset) {
    using Kind = MidiMessage::Kind;
    const auto& [message, parts] = std::get<message::Midi>(origin.action);
    router_.route(origin, offset);
    if (!has_session_ || (message.from_clock() && message.clock != router_.clock())) return;
    if (message.may_load()) {
        // Even if no part takes a program, it may call a scene.
        const PartSet loading = parts & takes_programs_;
        if (report(message, message.kind == Kind::Program ? loading : parts, origin.frame)) {
            held_ |= loading;
            answer_needed_ = reports_sent_;
        }
        return;
    }
    switch (message.kind) {
    case Kind::Key:
    case Kind::KeyPressure:
    case Kind::Pressure:
    case Kind::Bend:
    case Kind::Detune:
    case Kind::WheelScale:
    case Kind::ScaleTuning:
    case Kind::MasterVolume:
    case Kind::MasterFineTuning:
    case Kind::MasterCoarseTuning:
    case Kind::Beat: return;
    case Kind::LearnedControl:
    case Kind::LearnedKey:
    case Kind::Nrpn:
    case Kind::Sysex:
        if (report(message, parts, origin.frame)) answer_needed_ = reports_sent_;
        return;
    case Kind::Control:
        if (changes_scene(message.number) || (message.general_midi && message.number == midi::kReverb))
            report(message, parts, origin.frame);
        return;
    default: report(message, parts, origin.frame);
    }
}

bool LiveMidi::report(const MidiMessage& message, PartSet parts, std::uint64_t frame) {
    const bool sent = link_.reports.try_enqueue({message, parts, frame});
    if (sent) ++reports_sent_;
    if (!sent) ++link_.dropped_midi;
    return sent;
}

}  // namespace rumore
