#include "session/midi_feedback.h"

#include "core/notes/midi_bytes.h"
#include "session/midi_map.h"

namespace rumore {
namespace {

/// An echo takes a few milliseconds by cable, and far longer by Bluetooth or through a busy DAW.
constexpr double kLongestEcho = 1;

/// The inverse of midi::position_of_7_bits and position_of_14_bits, in 14 bits.
int bits_of(float position, bool fine) {
    const float centre = fine ? 8192 : 64;
    const float value = position <= 0.5F ? 2 * centre * position : centre + (2 * position - 1) * (centre - 1);
    return static_cast<int>(std::lround(value)) * (fine ? 1 : 128);
}

}  // namespace

std::vector<MidiFeedback::ControlChange> MidiFeedback::changes(const Rack& rack, double now, std::size_t most) {
    std::vector<ControlChange> messages;
    for (const Binding& binding : rack.bindings()) {
        if (messages.size() >= most) break;
        const std::optional<ValueId> id = value_of(binding);
        if (!id || binding.number >= (binding.nrpn() ? 16383 : midi::kAllSoundOff)) continue;
        Control& control = controls_[{binding.channel, binding.nrpn(), binding.number}];
        const float value = rack.get(*id);
        if (std::exchange(control.value, value) == value && control.address == binding.address) continue;
        control.address = binding.address;
        const int bits = bits_of(position_in(binding, *id, value), control.fine);
        if (std::exchange(control.shown, bits) != bits) send(binding, control, now, messages);
    }
    return messages;
}

void MidiFeedback::refresh() {
    for (auto& [key, control] : controls_) {
        control.value.reset();
        control.shown = -1;
    }
}

bool MidiFeedback::take_echo(const MidiMessage& move, double now) {
    const auto found = controls_.find({move.channel, move.kind == MidiMessage::Kind::Nrpn, move.number});
    if (found == controls_.end()) return false;
    forget_old(found->second, now);
    std::deque<Sent>& sent = found->second.sent;
    const auto echo = std::ranges::find_if(
        sent, [&](const Sent& each) { return each.entry == move.entry && each.byte == move.data; });
    if (echo == sent.end()) return false;
    sent.erase(echo);
    return true;
}

void MidiFeedback::received(const Binding& binding, const MidiMessage& move, float value) {
    Control& control = controls_[{binding.channel, binding.nrpn(), binding.number}];
    // An endless knob has no position of its own, so its ring has yet to be told.
    if (binding.counts_steps() || move.step() != 0) return;
    control.fine |= move.entry == MidiMessage::Entry::Lsb;
    control.shown = move.applied_to(std::max(control.shown, 0));
    control.value = value;
    control.address = binding.address;
}

void MidiFeedback::forget_old(Control& control, double now) {
    while (!control.sent.empty() && control.sent.front().time < now - kLongestEcho) control.sent.pop_front();
}

void MidiFeedback::send(const Binding& binding, Control& control, double now, std::vector<ControlChange>& messages) {
    const auto add = [&](int controller, int byte) {
        messages.push_back({static_cast<std::uint8_t>(midi::kControl + binding.channel - 1),
                            static_cast<std::uint8_t>(controller), static_cast<std::uint8_t>(byte)});
    };
    forget_old(control, now);
    if (binding.nrpn()) {
        add(midi::kNrpnMsb, binding.number / 128);
        add(midi::kNrpnLsb, binding.number % 128);
    }
    const int controller = binding.nrpn() ? midi::kDataEntry : binding.number;
    add(controller, control.shown / 128);
    control.sent.push_back({now, MidiMessage::Entry::Msb, control.shown / 128});
    if (!control.fine) return;
    add(controller + midi::kLsb, control.shown % 128);
    control.sent.push_back({now, MidiMessage::Entry::Lsb, control.shown % 128});
}

}  // namespace rumore
