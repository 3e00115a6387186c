#include "session/midi_map.h"

#include <algorithm>
#include <cmath>

#include "support/error.h"
#include "support/log.h"

namespace rumore {
namespace {

bool is_control(const Binding& binding, int channel, bool nrpn, int number) {
    return binding.channel == channel && binding.nrpn == nrpn && binding.number == number;
}

/// Endless knobs count either from 0 (1 is up, 127 down) or from 64 (65 is up, 63 down). Steps are small, so the two
/// can be told apart.
int steps_of(int value) { return value < 32 ? value : value > 96 ? value - 128 : value - 64; }

}  // namespace

Command describe(const Binding& binding) {
    return {"/midi/map",
            {binding.address, binding.nrpn ? "nrpn" : "cc", binding.channel, binding.number,
             std::string(Binding::kModes[static_cast<std::size_t>(binding.mode)]), binding.min, binding.max}};
}

void MidiMap::forget(const std::string& address) {
    if (learning_ && learning_->address == address) learning_.reset();
    std::vector<Binding> bindings = rack_.scene().bindings;
    if (std::erase_if(bindings, [&](const Binding& binding) { return binding.address == address; }) > 0)
        rack_.rebind(std::move(bindings));
}

bool MidiMap::binds(int channel, int controller) const {
    return std::ranges::any_of(rack_.scene().bindings,
                               [&](const Binding& binding) { return is_control(binding, channel, false, controller); });
}

bool MidiMap::move(const Move& move, std::uint64_t frame, std::vector<std::string>& fired) {
    if (!move.refinement) bind(move);
    bool mapped = false;
    for (const Binding& binding : rack_.scene().bindings) {
        if (!is_control(binding, move.channel, move.nrpn, move.number)) continue;
        mapped = true;
        Memory& memory = memories_[{binding.address, move.channel, move.nrpn, move.number}];
        std::string_view address = binding.address;
        const int part = take_part(address).value_or(0);
        if (const auto id = ValueId::find(address, part)) {
            turn(binding, *id, move, memory, frame);
        } else if (!move.refinement && move.coarse >= 64 && (move.coarse == 127 || memory.knob.value_or(0) < 0.5F)) {
            fired.push_back(binding.address);
        }
        memory.knob = move.position;
    }
    return mapped;
}

/// An address has one control, and a control one address.
void MidiMap::bind(const Move& move) {
    if (!learning_) return;
    Binding learned = std::move(*learning_);
    learning_.reset();
    learned.channel = move.channel;
    learned.nrpn = move.nrpn;
    learned.number = move.number;
    std::vector<Binding> bindings = rack_.scene().bindings;
    std::erase_if(bindings, [&](const Binding& old) {
        return old.address == learned.address || is_control(old, move.channel, move.nrpn, move.number);
    });
    if (bindings.size() >= kMostBindings) throw Error("the limit of {} learned controls is reached", kMostBindings);
    bindings.push_back(learned);
    rack_.rebind(std::move(bindings));
    memories_.clear();
    log::info("{} {} on channel {} now controls {}", move.nrpn ? "NRPN" : "CC", move.number, move.channel,
              learned.address);
    rack_.feedback().broadcast(describe(learned));
}

void MidiMap::turn(const Binding& binding, ValueId id, const Move& move, Memory& memory, std::uint64_t frame) {
    const Parameter& parameter = id.parameter();
    const float low = parameter.position_of(parameter.constrain(binding.min));
    const float high = parameter.position_of(parameter.constrain(binding.max));
    // Once a patch load or another hand has changed the value, the control no longer has it.
    const bool in_charge = memory.value == rack_.get(id);
    const float current = in_charge || low == high
                              ? memory.position
                              : std::clamp((parameter.position_of(rack_.get(id)) - low) / (high - low), 0.0F, 1.0F);
    float position = move.position;
    if (binding.mode == Binding::Mode::Relative) {
        if (move.refinement) return;
        position = std::clamp(current + static_cast<float>(steps_of(move.coarse)) / 128, 0.0F, 1.0F);
    } else if (binding.mode == Binding::Mode::Pickup && !in_charge) {
        const bool crossed = memory.knob && (*memory.knob - current) * (position - current) <= 0;
        if (!crossed && std::abs(position - current) > 1.5F / 127) return;
    }
    rack_.set(id, parameter.value_at(std::lerp(low, high, position)), {frame});
    memory.value = rack_.get(id);
    memory.position = position;
}

}  // namespace rumore
