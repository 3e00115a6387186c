#include "core/engine/note_router.h"

#include "core/notes/midi_bytes.h"

namespace rumore {

void NoteRouter::route(const Message& origin, int offset) {
    using Kind = MidiMessage::Kind;
    const auto& [message, wanted] = std::get<message::Midi>(origin.action);
    current_ = origin;
    offset_ = offset;
    if (message.from_clock() && message.clock != clock_) return;
    if (message.from_clock()) parts_.advance(offset);
    switch (message.kind) {
    case Kind::BendRange: return set_bend_range(message);
    case Kind::MpeZone: return configure_zone(message);
    case Kind::Tempo: return metronome_.follow_tempo(message, offset);
    case Kind::Beat: return metronome_.follow_beat(message, offset);
    default: break;
    }
    const PartSet parts = wanted & recipients(message);
    for (std::uint8_t part = 0; part < kParts; ++part) {
        if (parts[part]) route_to(part, message);
    }
}

void NoteRouter::set_input(std::uint8_t part, const event::PartInput& input, int offset) {
    const event::PartInput old = std::exchange(routing_.inputs[part], input);
    ever_enabled_[part] = ever_enabled_[part] || input.enabled;
    current_ = {};
    offset_ = offset;
    // The part may never hear its pedal come up, or its wheel return.
    if (input.enabled != old.enabled || input.channel != old.channel || input.mpe != old.mpe)
        send(part, event::ChannelControl{event::Control::ResetControls});
    if (old.enabled && !input.enabled) send(part, event::ChannelControl{event::Control::AllNotesOff});
}

PartSet NoteRouter::recipients(const MidiMessage& message) const {
    using Kind = MidiMessage::Kind;
    // A part's channel or range may have changed since the key went down.
    const bool for_held_key = message.kind == Kind::KeyPressure || (message.kind == Kind::Key && message.value == 0);
    return for_held_key || message.from_clock() ? ever_enabled_ : routing_.listeners(message.channel);
}

void NoteRouter::route_to(std::uint8_t part, const MidiMessage& message) {
    using event::Control;
    using Kind = MidiMessage::Kind;
    const auto value = static_cast<float>(message.value);
    const event::NoteOff key{static_cast<float>(message.number), kNoId, message.channel};
    const MidiRouting::Route route = routing_.route(part, message.channel).value_or(MidiRouting::Route());
    switch (message.kind) {
    case Kind::Key:
        if (value == 0) return send(part, key);
        if (const auto note = admit(routing_.inputs[part], {key.key, value, kNoId, key.channel})) send(part, *note);
        return;
    case Kind::KeyPressure: return send(part, event::NoteControl{key, value});
    case Kind::Pressure: return send(part, event::ChannelControl{Control::Pressure, value, route.channel});
    case Kind::Detune: return send(part, event::ChannelControl{Control::Detune, value, route.channel});
    case Kind::Bend:
        send(part, event::ChannelControl{Control::BendRange, route.bend_range, route.channel});
        return send(part, event::ChannelControl{Control::Bend, value, route.channel});
    case Kind::Control: return control_change(part, route.channel, message.number, value);
    case Kind::Start:
    case Kind::Continue:
        if (routing_.inputs[part].enabled) send(part, message::StartTransport{message.kind == Kind::Start});
        return;
    case Kind::Stop: return send(part, event::Sequencer{false});
    default: return;
    }
}

void NoteRouter::control_change(std::uint8_t part, std::uint8_t channel, int controller, float value) {
    if (controller == midi::kVolume) return send(part, message::PartGain{gain_of(volume_decibels(value))});
    if (controller == midi::kPan) return send(part, message::PartPan{pan_position(value)});
    if (const auto control = channel_control_of(controller, value, channel)) return send(part, *control);
    if (const auto change = patch_controllers_.change_of(controller, value)) send(part, *change);
}

void NoteRouter::set_bend_range(const MidiMessage& message) {
    routing_.set_bend_range(message.channel, static_cast<float>(message.value));
    for (int channel = 1; channel <= 16; ++channel) {
        for (int part = 0; part < kParts; ++part) {
            if (const auto route = routing_.route(part, channel))
                send(part, event::ChannelControl{event::Control::BendRange, route->bend_range, route->channel});
        }
    }
}

void NoteRouter::configure_zone(const MidiMessage& message) {
    const std::array<event::PartInput, kParts> before = routing_.inputs;
    routing_.configure_zone(message.channel, message.number);
    for (int part = 0; part < kParts; ++part) {
        if (routing_.inputs[part] != before[part]) send(part, event::ChannelControl{event::Control::ResetControls});
    }
}

void NoteRouter::send(int part, const message::Action& action) {
    current_.part = static_cast<std::uint8_t>(part);
    current_.action = action;
    parts_.deliver(current_, offset_);
}

}  // namespace rumore
