#include "core/notes/midi_decoder.h"

#include <algorithm>

namespace rumore {
namespace {

enum Rpn : std::uint8_t { BendSensitivity = 0, FineTuning = 1, CoarseTuning = 2, MpeConfiguration = 6 };

MidiMessage message_of(MidiMessage::Kind kind, std::uint8_t channel, int number, double value, int data = 0,
                       bool refines = false) {
    return {.kind = kind,
            .channel = channel,
            .number = static_cast<std::uint16_t>(number),
            .data = static_cast<std::uint16_t>(data),
            .refines = refines,
            .value = value};
}

int with_msb(int number, int msb) { return msb * 128 + number % 128; }
int with_lsb(int number, int lsb) { return number / 128 * 128 + lsb; }

}  // namespace

MidiMessages MidiDecoder::feed(std::uint8_t byte, double seconds, const LearnedControllers& learned) {
    MidiMessages decoded;
    const std::span<const std::uint8_t> bytes = parser_.feed(byte);
    if (bytes.empty()) return decoded;
    if (bytes[0] == midi::kSysex) {
        decoded.sysex = bytes;
        decoded.add({.kind = MidiMessage::Kind::Sysex, .data = static_cast<std::uint16_t>(bytes.size())});
    } else if (bytes[0] > midi::kSysex) {
        clock_.receive(bytes, seconds, decoded);
    } else if (const auto message = channel_message(bytes, learned)) {
        decoded.add(*message);
    }
    return decoded;
}

std::optional<MidiMessage> MidiDecoder::channel_message(std::span<const std::uint8_t> bytes,
                                                        const LearnedControllers& learned) {
    using Kind = MidiMessage::Kind;
    const auto channel = static_cast<std::uint8_t>((bytes[0] & 0x0F) + 1);
    ChannelState& state = channels_[channel];
    switch (const int status = bytes[0] & 0xF0) {
    case midi::kNoteOff:
    case midi::kNoteOn:
        state.keys[bytes[1]] = status == midi::kNoteOn && bytes[2] > 0;
        return message_of(Kind::Key, channel, bytes[1], status == midi::kNoteOn ? bytes[2] : 0);
    case midi::kControl: return control_change(channel, bytes[1], bytes[2], learned);
    case midi::kProgram: return message_of(Kind::Program, channel, bytes[1], 0, state.bank);
    case midi::kPressure: return message_of(Kind::Pressure, channel, 0, bytes[1] / 127.0);
    case midi::kBend:
        state.bent = bytes[1] != 0 || bytes[2] != 64;
        return message_of(Kind::Bend, channel, 0, 2 * midi::position_of_14_bits(bytes[1] + 128 * bytes[2]) - 1);
    default: return message_of(Kind::KeyPressure, channel, bytes[1], bytes[2] / 127.0);
    }
}

std::optional<MidiMessage> MidiDecoder::control_change(std::uint8_t channel, std::uint8_t controller,
                                                       std::uint8_t value, const LearnedControllers& learned) {
    using namespace midi;
    ChannelState& state = channels_[channel];
    const int previous = std::exchange(state.last_controller, controller);
    const int msb = std::exchange(state.last_value, value);
    if (controller >= kNrpnLsb && controller <= kRpnMsb) {
        state.nrpn = controller <= kNrpnMsb;
        state.parameter = (controller % 2 == 1 ? with_msb : with_lsb)(state.parameter, value);
        return std::nullopt;
    }
    const bool data = controller == kDataEntry || controller == kDataEntry + kLsb || controller == kIncrement ||
                      controller == kDecrement;
    if (data && state.parameter != kNoParameter) return data_entry(channel, controller, value);

    const auto bound = [&](int number) { return learned.bound[LearnedControllers::index(channel, number)]; };
    if (previous >= 0 && previous < kLsb && controller == previous + kLsb && !bound(controller)) {
        if (bound(previous) || learned.learning)
            return message_of(MidiMessage::Kind::LearnedControl, channel, previous,
                              position_of_14_bits(msb * 128 + value), msb, true);
    } else if (controller < kAllSoundOff && (bound(controller) || learned.learning)) {
        return message_of(MidiMessage::Kind::LearnedControl, channel, controller, position_of_7_bits(value), value);
    }
    if (controller == kBank) state.bank = with_msb(state.bank, value);
    if (controller == kBank + kLsb) state.bank = with_lsb(state.bank, value);
    if (controller == kResetControls) state.parameter = kNoParameter;
    state.pedals |= controller == kSustain || controller == kSostenuto;
    return message_of(MidiMessage::Kind::Control, channel, controller, value);
}

std::optional<MidiMessage> MidiDecoder::data_entry(std::uint8_t channel, std::uint8_t controller, std::uint8_t value) {
    using namespace midi;
    using Kind = MidiMessage::Kind;
    ChannelState& state = channels_[channel];
    const bool refines = controller == kDataEntry + kLsb;
    const int lsb = refines ? value : 0;
    if (controller == kDataEntry) state.data_msb = value;
    if (controller >= kIncrement)
        state.data_msb = std::clamp(state.data_msb + (controller == kIncrement ? 1 : -1), 0, 127);
    if (state.nrpn) {
        const float position = refines ? position_of_14_bits(state.data_msb * 128 + lsb)
                                       : position_of_7_bits(static_cast<float>(state.data_msb));
        // An increment or a decrement is passed on as an endless knob would send it.
        const int coarse = controller == kIncrement ? 1 : controller == kDecrement ? 127 : state.data_msb;
        return message_of(Kind::Nrpn, channel, state.parameter, position, coarse, refines);
    }
    switch (state.parameter) {
    case BendSensitivity: return message_of(Kind::BendRange, channel, 0, state.data_msb + lsb / 100.0);
    case FineTuning: state.fine_tune = static_cast<float>(state.data_msb * 128 + lsb - 8192) / 8192; break;
    case CoarseTuning: state.coarse_tune = static_cast<float>(state.data_msb - 64); break;
    case MpeConfiguration:
        if (controller == kDataEntry) return message_of(Kind::MpeZone, channel, value, 0);
        return std::nullopt;
    default: return std::nullopt;
    }
    return message_of(Kind::Detune, channel, 0, state.coarse_tune + state.fine_tune);
}

}  // namespace rumore
