#include "core/engine/note_router.h"

#include "core/notes/midi_bytes.h"

namespace rumore {
namespace {

/// True for what a note that is left sounding still needs, to end or to come back to its pitch. Anything more would
/// disturb the part's new notes and its tails.
bool reaches_old_notes(const MidiMessage& message) {
    if (message.kind == MidiMessage::Kind::Bend) return message.value == 0;
    if (message.kind != MidiMessage::Kind::Control) return false;
    if (message.number == midi::kSustain || message.number == midi::kSostenuto) return message.value < 64;
    return message.number == midi::kResetControls || message.number == midi::kAllNotesOff;
}

}  // namespace

void NoteRouter::route(const Message& origin, int offset) {
    using Kind = MidiMessage::Kind;
    const auto& [message, wanted] = std::get<message::Midi>(origin.action);
    begin(origin, offset);
    if (message.from_clock() && message.clock != clock_) return;
    if (message.from_clock()) parts_.advance(offset);
    switch (message.kind) {
    case Kind::ResetMaster: set_master(message); [[fallthrough]];
    case Kind::BendRange:
    case Kind::MpeZone: routing_.apply(message); return assign_roles(true);
    case Kind::MasterVolume:
    case Kind::MasterFineTuning:
    case Kind::MasterCoarseTuning: return set_master(message);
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
    begin({}, offset);
    // The part may never hear its pedal come up, or its wheel and its volume return.
    if (input.enabled != old.enabled || input.channel != old.channel || input.mpe != old.mpe)
        send(part, event::ChannelControl{event::Control::ResetChannel});
    if (old.enabled && !input.enabled) send(part, event::ChannelControl{event::Control::AllNotesOff});
    assign_roles(false);
}

void NoteRouter::hand_over(std::uint8_t part, const event::PartInput& input, int offset) {
    const MidiRouting before = routing_;
    const event::PartInput old = std::exchange(routing_.inputs[part], input);
    ever_enabled_[part] = ever_enabled_[part] || input.enabled;
    begin({}, offset);
    for (std::uint8_t channel = 1; channel <= 16; ++channel) {
        const bool listens = routing_.route(part, channel).has_value();
        const bool moved = listens != before.route(part, channel).has_value();
        if (moved) left_behind_[channel][part] = !listens;
        // What it missed of a channel is unknown, and a manager's pedal cannot reach members that have lost their role.
        if ((moved && (listens || old.mpe)) || input.mpe != old.mpe)
            send(part, event::ChannelControl{event::Control::ResetChannel, 0, channel});
    }
    assign_roles(false);
}

void NoteRouter::set(const event::MasterGain& gain, int /*offset*/) {
    master_gain_ = gain.gain;
    master_.set_gain(master_gain_ * midi_master_.gain);
}

void NoteRouter::set(const message::RestoreZones& restore, int offset) {
    routing_.layout.zones = restore.zones;
    begin({}, offset);
    assign_roles(true);
}

void NoteRouter::set(const message::RestoreBendRange& restore, int offset) {
    routing_.layout.bend_ranges[restore.channel] = restore.semitones;
    begin({}, offset);
    assign_roles(false);
}

PartSet NoteRouter::recipients(const MidiMessage& message) const {
    using Kind = MidiMessage::Kind;
    // A part's channel or range may have changed since the key went down.
    const bool for_held_key = message.kind == Kind::KeyPressure || (message.kind == Kind::Key && message.value == 0);
    if (for_held_key || message.from_clock()) return ever_enabled_;
    const PartSet listeners = routing_.listeners(message.channel);
    return reaches_old_notes(message) ? listeners | left_behind_[message.channel] : listeners;
}

void NoteRouter::set_master(const MidiMessage& message) {
    using Kind = MidiMessage::Kind;
    const auto value = static_cast<float>(message.value);
    if (message.kind == Kind::ResetMaster) midi_master_ = {};
    if (message.kind == Kind::MasterVolume) midi_master_.gain = value;
    if (message.kind == Kind::MasterFineTuning) midi_master_.fine_tuning = value;
    if (message.kind == Kind::MasterCoarseTuning) midi_master_.coarse_tuning = value;
    master_.set_gain(master_gain_ * midi_master_.gain);
    parts_.shift_tuning(midi_master_.coarse_tuning + midi_master_.fine_tuning);
}

void NoteRouter::route_to(std::uint8_t part, const MidiMessage& message) {
    using event::Control;
    using Kind = MidiMessage::Kind;
    const auto value = static_cast<float>(message.value);
    const std::uint8_t channel = message.channel;
    const event::NoteOff key{static_cast<float>(message.number), kNoId, channel, message.detail};
    switch (message.kind) {
    case Kind::Key:
        if (value == 0) return send(part, key);
        if (const auto note = admit(routing_.inputs[part], {key.key, value, kNoId, channel})) send(part, *note);
        return;
    case Kind::KeyPressure: return send(part, event::NoteControl{key, value});
    case Kind::Pressure: return control(part, {Control::Pressure, value, channel});
    case Kind::Detune: return control(part, {Control::Detune, value, channel});
    case Kind::WheelScale: return control(part, {Control::WheelScale, value, channel});
    case Kind::Bend: return control(part, {Control::Bend, value, channel});
    case Kind::Control: return control_change(part, message);
    case Kind::ScaleTuning:
        for (std::uint8_t each = 1; each <= 16 && ever_enabled_[part]; ++each) {
            if ((message.data >> (each - 1) & 1) != 0)
                send(part, TuneNote{each, static_cast<std::uint8_t>(message.number), value});
        }
        return;
    case Kind::ResetParts:
        send(part, event::ChannelControl{Control::AllSoundOff});
        send(part, event::ChannelControl{Control::ResetChannel});
        return send(part, ChannelStrip::ForgetMidi{});
    case Kind::Start:
    case Kind::Continue:
        if (routing_.inputs[part].enabled) send(part, message::StartTransport{message.kind == Kind::Start});
        return;
    case Kind::Stop: return send(part, event::Sequencer{false});
    default: return;
    }
}

void NoteRouter::control_change(std::uint8_t part, const MidiMessage& message) {
    const auto value = static_cast<float>(message.value);
    if (routing_.route(part, message.channel).value_or(MidiRouting::Route()).rules_part) {
        if (message.number == midi::kVolume) return send(part, ChannelStrip::MidiGain{volume_gain(value)});
        if (message.number == midi::kPan) return send(part, ChannelStrip::MidiPan{pan_position(value)});
    }
    if (const auto change = channel_control_of(message.number, value, message.channel)) return control(part, *change);
    if (const auto change = patch_controllers_.change_of(message.number, value)) send(part, *change);
}

/// A manager's pedals, wheels and mode messages go to each of its members too. The rest combine with theirs.
void NoteRouter::control(std::uint8_t part, event::ChannelControl change) {
    using enum event::Control;
    send(part, change);
    const std::uint8_t manager = change.channel;
    constexpr std::array kCombined{Bend, Detune, Pressure, Timbre, Volume, Pan, GlideSource};
    if (manager == kWholePart || std::ranges::find(kCombined, change.control) != kCombined.end()) return;
    for (change.channel = 1; change.channel <= 16; ++change.channel) {
        if (roles_[part][change.channel].manager == manager) send(part, change);
    }
}

/// Tells the parts what has changed. MPE asks that a channel which joins or leaves a zone starts afresh.
void NoteRouter::assign_roles(bool end_moved_notes) {
    for (int part = 0; part < kParts; ++part) {
        for (std::uint8_t channel = 1; channel <= 16; ++channel) {
            const MidiRouting::Route route = routing_.route(part, channel).value_or(MidiRouting::Route());
            const ChannelRole role{route.bend_range, route.manager == channel ? kWholePart : route.manager};
            const ChannelRole old = std::exchange(roles_[part][channel], role);
            if (end_moved_notes && role.manager != old.manager) {
                send(part, event::ChannelControl{event::Control::ResetChannel, 0, channel});
                send(part, event::ChannelControl{event::Control::AllNotesOff, 0, channel});
            }
            if (role != old) send(part, AssignRole{channel, role});
        }
    }
}

void NoteRouter::begin(const Message& origin, int offset) {
    current_ = origin;
    offset_ = offset;
}

void NoteRouter::send(int part, const message::Action& action) {
    current_.part = static_cast<std::uint8_t>(part);
    current_.action = action;
    parts_.deliver(current_, offset_);
}

}  // namespace rumore
