#include "core/notes/parameter_entry.h"

#include <algorithm>

#include "core/notes/midi_bytes.h"

namespace rumore {
namespace {

enum Rpn : std::uint8_t {
    BendSensitivity = 0,
    FineTuning = 1,
    CoarseTuning = 2,
    ModulationDepthRange = 5,
    MpeConfiguration = 6,
};

}  // namespace

void ParameterEntry::choose(std::uint8_t controller, std::uint8_t value) {
    registered_ = controller >= midi::kRpnLsb;
    int& number = registered_ ? rpn_ : nrpn_;
    number = (controller % 2 == 1 ? midi::with_msb : midi::with_lsb)(number, value);
}

std::optional<MidiMessage> ParameterEntry::enter(std::uint8_t channel, std::uint8_t controller, std::uint8_t value) {
    using Kind = MidiMessage::Kind;
    using Entry = MidiMessage::Entry;
    MidiMessage message{.channel = channel,
                        .data = value,
                        .entry = controller == midi::kDataEntry   ? Entry::Msb
                                 : controller == midi::kIncrement ? Entry::Increment
                                 : controller == midi::kDecrement ? Entry::Decrement
                                                                  : Entry::Lsb};
    const auto as = [&](Kind kind, int number, double amount) {
        message.kind = kind;
        message.number = static_cast<std::uint16_t>(number);
        message.value = amount;
        return message;
    };
    if (!registered_) return as(Kind::Nrpn, nrpn_, 0);
    // By RP-018, a step moves the lower byte of the bend range and the fine tuning, and the upper of the coarse tuning.
    switch (rpn_) {
    case BendSensitivity: return as(Kind::BendRange, 0, 0);
    case FineTuning: fine_tuning_ = message.applied_to(fine_tuning_); break;
    case CoarseTuning:
        coarse_tuning_ = message.entry == Entry::Msb ? value : std::clamp(coarse_tuning_ + message.step(), 0, 127);
        break;
    case ModulationDepthRange:
        modulation_depth_ = message.applied_to(modulation_depth_);
        return as(Kind::WheelScale, 0, std::min(modulation_depth_ / 64.0, 24.0));
    case MpeConfiguration:
        if (message.entry == Entry::Msb) return as(Kind::MpeZone, value, 0);
        return std::nullopt;
    default: return std::nullopt;
    }
    return as(Kind::Detune, 0, coarse_tuning_ - 64 + (fine_tuning_ - 8192) / 8192.0);
}

}  // namespace rumore
