#include "session/midi_input.h"

#include <algorithm>
#include <cmath>

#include "session/midi_tuning.h"
#include "support/log.h"

namespace rumore {
namespace {

using event::Control;
using Hearing = MidiZones::Hearing;

enum Controllers : std::uint8_t {
    Bank = 0,
    Wheel = 1,
    Breath = 2,
    GlideTime = 5,
    DataEntry = 6,
    Volume = 7,
    Pan = 10,
    Expression = 11,
    FirstMacro = 21,
    LastMacro = 28,
    Fine = 32,  ///< Added to a controller below it, for its lower seven bits.
    Portamento = 65,
    Timbre = 74,
    Increment = 96,
    Decrement = 97,
    NrpnLow = 98,
    NrpnHigh = 99,
    RpnLow = 100,
    RpnHigh = 101,
    AllSoundOff = 120,
    ResetControls = 121,
};

void to_listeners(const Request& request, int channel, Control control, float value) {
    request.controller.midi_zones.for_each_listener(channel, [&](int part, Hearing heard) {
        if (control == Control::Bend)
            request.rack().send(part, event::ChannelControl{Control::BendRange, heard.bend_range, heard.channel},
                                request.frame);
        request.rack().send(part, event::ChannelControl{control, value, heard.channel}, request.frame);
    });
}

void retune(const Request& request, std::span<const std::uint8_t> sysex) {
    const std::map<int, float> pitches = read_tuning_message(sysex);
    if (pitches.empty()) return;
    Tuning tuning = request.rack().scene().tuning;
    for (const auto& [key, pitch] : pitches) tuning.keys[key] = pitch;
    request.rack().retune(tuning, request.frame);
}

}  // namespace

void control_change(Rack& rack, int part, std::uint8_t channel, int controller, float value, std::uint64_t frame) {
    const float position = position_of_7_bits(value);
    const float down = value >= 64 ? 1 : 0;
    const auto send = [&](Control control, float amount) {
        rack.send(part, event::ChannelControl{control, amount, channel}, frame);
    };
    const auto turn = [&](ValueId id) { rack.set(id, id.parameter().value_at(position), {frame}); };
    switch (controller) {
    case Wheel: return send(Control::Wheel, position);
    case Breath: return send(Control::Breath, position);
    case Expression: return send(Control::Expression, position);
    case Timbre: return send(Control::Timbre, position);
    case midi::kSustain: return send(Control::Sustain, down);
    case midi::kSostenuto: return send(Control::Sostenuto, down);
    case Portamento: return send(Control::Portamento, down);
    case AllSoundOff: return send(Control::AllSoundOff, 0);
    case ResetControls: return send(Control::ResetControls, 0);
    case GlideTime: return turn(ValueId::in_patch(part, "voice/glide"));
    case Pan: return turn(ValueId::of(part, Setup::Pan));
    case Volume:
        return rack.set(ValueId::of(part, Setup::Volume), 40 * std::log10(std::max(value, 1.0F) / 127), {frame});
    default: break;
    }
    if (controller >= midi::kAllNotesOff) send(Control::AllNotesOff, 0);  // the mode changes imply it
    if (controller >= FirstMacro && controller <= LastMacro)
        turn(ValueId::in_patch(part, fmt::format("macro/{}", controller - FirstMacro + 1)));
}

void MidiInput::receive(const Request& request, std::span<const std::uint8_t> bytes) {
    follow_ups_.clear();
    while (!bytes.empty() && follow_ups_.empty()) {
        if (const auto message = parser_.feed(bytes.front()); !message.empty()) handle(request, message);
        bytes = bytes.subspan(1);
    }
    // The bytes after a program change have to wait for its patch.
    if (!bytes.empty()) follow_ups_.push_back({"/midi", {Bytes(bytes.begin(), bytes.end())}});
    for (; !follow_ups_.empty(); follow_ups_.pop_back())
        Controller::interject(request.client, follow_ups_.back(), request.time);
    if (parser_.take_overflow()) throw Error("a SysEx is over the limit of 64 KiB");
}

Bytes MidiInput::releases() const {
    Bytes bytes;
    for (int channel = 1; channel <= 16; ++channel) {
        const auto add = [&](int kind, int first, int second) {
            for (const int byte : {kind + channel - 1, first, second}) bytes.push_back(static_cast<std::uint8_t>(byte));
        };
        for (int key = 0; key < kKeys; ++key) {
            if (channels_[channel].keys[key]) add(midi::kNoteOff, key, 0);
        }
        if (channels_[channel].pedals) add(midi::kControl, midi::kSustain, 0);
        if (channels_[channel].pedals) add(midi::kControl, midi::kSostenuto, 0);
        if (channels_[channel].bent) add(midi::kBend, 0, 64);
    }
    return bytes;
}

void MidiInput::handle(const Request& request, std::span<const std::uint8_t> message) {
    if (message[0] == midi::kSysex) return retune(request, message);
    if (message[0] > midi::kSysex) return clock_.receive(message, request.time, request.frame, request.rack());
    const int channel = (message[0] & 0x0F) + 1;
    switch (message[0] & 0xF0) {
    case midi::kNoteOff: return handle_key(request, channel, message[1], 0);
    case midi::kNoteOn: return handle_key(request, channel, message[1], message[2]);
    case midi::kControl: return handle_control(request, channel, message[1], message[2]);
    case midi::kProgram: return change_program(request, channel, message[1]);
    case midi::kPressure:
        return to_listeners(request, channel, Control::Pressure, static_cast<float>(message[1]) / 127);
    case midi::kBend:
        channels_[channel].bent = message[1] != 0 || message[2] != 64;
        return to_listeners(request, channel, Control::Bend,
                            2 * position_of_14_bits(message[1] + 128 * message[2]) - 1);
    default:
        const event::NoteOff note{static_cast<float>(message[1]), kNoId, static_cast<std::uint8_t>(channel)};
        for (int part = 0; part < kParts; ++part)
            request.rack().send(part, event::NoteControl{note, static_cast<float>(message[2]) / 127}, request.frame);
    }
}

void MidiInput::handle_key(const Request& request, int channel, std::uint8_t key, std::uint8_t velocity) {
    channels_[channel].keys[key] = velocity > 0;
    const event::NoteOn note{static_cast<float>(key), static_cast<float>(velocity), kNoId,
                             static_cast<std::uint8_t>(channel)};
    if (velocity > 0) {
        return request.controller.midi_zones.for_each_listener(
            channel, [&](int part, Hearing) { request.rack().play(part, note, request.frame); });
    }
    // To every part, for one's channel or range may have changed since the key went down.
    for (int part = 0; part < kParts; ++part)
        request.rack().send(part, event::NoteOff{note.key, kNoId, note.channel}, request.frame);
}

void MidiInput::handle_control(const Request& request, int channel, int controller, int value) {
    Channel& state = channels_[channel];
    const bool refines =
        state.last_controller < Fine && controller == state.last_controller + Fine && state.last_controller >= 0;
    const int coarse = std::exchange(state.last_value, value);
    state.last_controller = controller;
    if (controller >= NrpnLow && controller <= RpnHigh) {
        state.nrpn = controller <= NrpnHigh;
        state.parameter =
            controller % 2 == 1 ? value * 128 + state.parameter % 128 : state.parameter / 128 * 128 + value;
        return;
    }
    const bool data =
        controller == DataEntry || controller == DataEntry + Fine || controller == Increment || controller == Decrement;
    if (data && state.parameter != kNoParameter) return enter_data(request, channel, controller, value);

    if (refines && !request.controller.midi_map.binds(channel, controller)) {
        if (move_learned(request,
                         {channel, false, controller - Fine, coarse, position_of_14_bits(coarse * 128 + value), true}))
            return;
    } else if (controller < AllSoundOff &&
               move_learned(request, {channel, false, controller, value, position_of_7_bits(static_cast<float>(value)),
                                      false})) {
        return;
    }
    if (controller == Bank) state.bank = value * 128 + state.bank % 128;
    if (controller == Bank + Fine) state.bank = state.bank / 128 * 128 + value;
    if (controller == ResetControls) state.parameter = kNoParameter;
    state.pedals |= controller == midi::kSustain || controller == midi::kSostenuto;
    request.controller.midi_zones.for_each_listener(channel, [&](int part, Hearing heard) {
        control_change(request.rack(), part, heard.channel, controller, static_cast<float>(value), request.frame);
    });
}

void MidiInput::enter_data(const Request& request, int channel, int controller, int value) {
    Channel& state = channels_[channel];
    const int fine = controller == DataEntry + Fine ? value : 0;
    if (controller == DataEntry) state.data = value;
    if (controller >= Increment) state.data = std::clamp(state.data + (controller == Increment ? 1 : -1), 0, 127);
    const float position = controller == DataEntry + Fine ? position_of_14_bits(state.data * 128 + fine)
                                                          : position_of_7_bits(static_cast<float>(state.data));
    if (state.nrpn) {
        const int coarse = controller == Increment ? 1 : controller == Decrement ? 127 : state.data;
        move_learned(request, {channel, true, state.parameter, coarse, position, controller == DataEntry + Fine});
    } else if (state.parameter == 0) {
        request.controller.midi_zones.set_bend_range(
            channel, static_cast<float>(state.data) + static_cast<float>(fine) / 100, request.frame);
    } else if (state.parameter == 1 || state.parameter == 2) {
        if (state.parameter == 1) state.fine_tune = static_cast<float>(state.data * 128 + fine - 8192) / 8192;
        if (state.parameter == 2) state.coarse_tune = static_cast<float>(state.data - 64);
        to_listeners(request, channel, Control::Detune, state.coarse_tune + state.fine_tune);
    } else if (state.parameter == 6 && controller == DataEntry) {
        request.controller.midi_zones.configure(channel, value, request.frame);
    }
}

bool MidiInput::move_learned(const Request& request, const MidiMap::Move& move) {
    std::vector<std::string> fired;
    const bool mapped = request.controller.midi_map.move(move, request.frame, fired);
    for (std::string& address : fired) follow_ups_.push_back({std::move(address), {}});
    return mapped;
}

void MidiInput::change_program(const Request& request, int channel, int program) {
    const std::vector<Program>& table = request.controller.config.programs;
    const int bank = channels_[channel].bank;
    const auto find = [&](int in_bank) {
        return std::ranges::find_if(
            table, [&](const Program& entry) { return entry.bank == in_bank && entry.program == program; });
    };
    // Many keyboards send only the upper byte, and call that the bank.
    auto found = find(bank);
    if (found == table.end() && bank % 128 == 0) found = find(bank / 128);
    request.controller.midi_zones.for_each_listener(channel, [&](int part, Hearing) {
        if (request.rack().scene().parts[part][Setup::ProgramChange] == 0) return;
        if (found == table.end()) return log::warn("the table of programs has no bank {} program {}", bank, program);
        follow_ups_.push_back({part_prefix(part) + "/patch/load", {found->patch}});
    });
}

}  // namespace rumore
