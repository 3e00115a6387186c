#include "core/notes/midi_decoder.h"

#include <algorithm>

#include "core/notes/midi_sysex.h"

namespace rumore {
namespace {

/// A sender may leave 300 ms between messages, and MIDI 1.0 advises a receiver to wait a tenth longer.
constexpr double kSensingSeconds = 0.33;

MidiMessage message_of(MidiMessage::Kind kind, std::uint8_t channel, int number, double value, int data = 0) {
    return {.kind = kind,
            .channel = channel,
            .number = static_cast<std::uint16_t>(number),
            .data = static_cast<std::uint16_t>(data),
            .value = value};
}

/// On the scale of the upper byte, so that 64 stays the centre and 127 the top.
double both_bytes(int msb, int lsb) { return std::min(msb + lsb / 128.0, 127.0); }

}  // namespace

MidiMessages MidiDecoder::feed(std::uint8_t byte, double seconds, const LearnedControllers& learned) {
    MidiMessages decoded;
    if (deadline_ || byte == midi::kActiveSensing) deadline_ = seconds + kSensingSeconds;
    const std::span<const std::uint8_t> bytes = parser_.feed(byte);
    if (bytes.empty()) return decoded;
    if (bytes[0] >= midi::kSysex) {
        system_message(bytes, seconds, decoded);
    } else if (const auto message = channel_message(bytes, learned)) {
        decoded.add(*message);
    }
    return learned.general_midi ? as_general_midi(decoded) : decoded;
}

MidiMessages MidiDecoder::as_general_midi(const MidiMessages& decoded) {
    using Kind = MidiMessage::Kind;
    MidiMessages result;
    result.sysex = decoded.sysex;
    for (MidiMessage message : decoded) {
        const int controller = message.kind == Kind::Control ? message.number : -1;
        if (message.kind == Kind::MpeZone || (controller >= midi::kFirstMacro && controller <= midi::kLastMacro))
            continue;
        // Songs send a brightness of 64 to mean no change, and our patches rest at a timbre of 0.
        if (controller == midi::kTimbre) message.value = std::max(message.value - 64, 0.0) * 127 / 63;
        // Portamento starts off, so a glide time alone does nothing.
        if (controller == midi::kPortamento || controller == midi::kGlideTime) {
            const bool known = std::exchange(channels_[message.channel].portamento_known, true);
            if (!known && controller == midi::kGlideTime)
                result.add(message_of(Kind::Control, message.channel, midi::kPortamento, 0));
        }
        message.general_midi = true;
        result.add(message);
    }
    return result;
}

void MidiDecoder::system_message(std::span<const std::uint8_t> bytes, double seconds, MidiMessages& decoded) {
    if (bytes[0] == midi::kSystemReset) {
        add_reset(MidiStandard::None, decoded);
        clock_ = {};
        decoded.add({.kind = MidiMessage::Kind::Stop});
        deadline_.reset();
    } else if (bytes[0] != midi::kSysex) {
        clock_.receive(bytes, seconds, decoded);
    } else if (!decode_sysex(bytes, decoded)) {
        decoded.sysex = bytes;
        decoded.add({.kind = MidiMessage::Kind::Sysex, .data = static_cast<std::uint16_t>(bytes.size())});
    }
    if (!decoded.empty() && decoded.begin()->kind == MidiMessage::Kind::ResetParts) channels_ = {};
}

std::optional<MidiMessage> MidiDecoder::channel_message(std::span<const std::uint8_t> bytes,
                                                        const LearnedControllers& learned) {
    using Kind = MidiMessage::Kind;
    const auto channel = static_cast<std::uint8_t>((bytes[0] & 0x0F) + 1);
    ChannelState& state = channels_[channel];
    switch (const int status = bytes[0] & 0xF0) {
    case midi::kNoteOff:
    case midi::kNoteOn: {
        const bool down = status == midi::kNoteOn && bytes[2] > 0;
        const double velocity = both_bytes(bytes[2], std::exchange(state.velocity_lsb, 0));
        // Its release passes as usual, since the key may have gone down before it was learned.
        if (down && (learned.learning_keys || learned.bound[LearnedControllers::key_index(channel, bytes[1])]))
            return message_of(Kind::LearnedKey, channel, bytes[1], 0, bytes[2]);
        state.keys[bytes[1]] = down;
        MidiMessage key = message_of(Kind::Key, channel, bytes[1], down ? velocity : 0);
        key.detail = status == midi::kNoteOff ? static_cast<float>(velocity) : kPlainRelease;
        return key;
    }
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
    if (controller >= kNrpnLsb && controller <= kRpnMsb) {
        state.parameters.choose(controller, value);
        return std::nullopt;
    }
    const bool data = controller == kDataEntry || controller == kDataEntry + kLsb || controller == kIncrement ||
                      controller == kDecrement;
    if (data && state.parameters.chosen()) return state.parameters.enter(channel, controller, value);

    const auto bound = [&](int number) { return learned.bound[LearnedControllers::index(channel, number)]; };
    // Many knobs use the numbers of lower bytes. One is learned by itself unless it directly follows its upper byte.
    const int upper = controller - kLsb;
    const bool lower_byte =
        upper >= 0 && upper < kLsb && !bound(controller) && (!learned.learning || previous == upper);
    const int number = lower_byte ? upper : controller;
    if (number >= kAllSoundOff || !(bound(number) || learned.learning))
        return standard_controller(channel, controller, value);
    MidiMessage move = message_of(MidiMessage::Kind::LearnedControl, channel, number, 0, value);
    if (lower_byte) move.entry = MidiMessage::Entry::Lsb;
    return move;
}

std::optional<MidiMessage> MidiDecoder::standard_controller(std::uint8_t channel, std::uint8_t controller,
                                                            std::uint8_t value) {
    using namespace midi;
    ChannelState& state = channels_[channel];
    switch (controller) {
    case kBank: state.bank = with_msb(state.bank, value); return std::nullopt;
    case kBank + kLsb: state.bank = with_lsb(state.bank, value); return std::nullopt;
    case kVelocityPrefix: state.velocity_lsb = value; return std::nullopt;
    case kSustain:
    case kSostenuto:
    case kSoft: state.pedals = true; break;
    case kResetControls:
        state.parameters.choose_none();
        state.msbs[kWheel].reset();
        state.msbs[kExpression].reset();
        break;
    default: break;
    }
    if (controller < kLsb) state.msbs[controller] = value;
    if (controller < kLsb || controller >= 2 * kLsb)
        return message_of(MidiMessage::Kind::Control, channel, controller, value);
    const std::optional<std::uint8_t> msb = state.msbs[controller - kLsb];
    if (!msb) return std::nullopt;
    return message_of(MidiMessage::Kind::Control, channel, controller - kLsb, both_bytes(*msb, value));
}

}  // namespace rumore
