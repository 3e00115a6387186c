#include "session/midi_map.h"

#include <algorithm>
#include <cmath>

#include "support/error.h"
#include "support/log.h"

namespace rumore {
namespace {

Binding::Kind kind_of(const MidiMessage& move) {
    switch (move.kind) {
    case MidiMessage::Kind::Nrpn: return Binding::Kind::Nrpn;
    case MidiMessage::Kind::LearnedKey: return Binding::Kind::Note;
    case MidiMessage::Kind::LearnedProgram: return Binding::Kind::Program;
    default: return Binding::Kind::Cc;
    }
}

/// A pad and a program change have no position, and fire every time.
bool is_strike(Binding::Kind kind) { return kind == Binding::Kind::Note || kind == Binding::Kind::Program; }

bool is_control(const Binding& binding, const MidiMessage& move) {
    return binding.channel == move.channel && binding.kind == kind_of(move) && binding.number == move.number;
}

/// `relative` knobs count either from 0 (1 is up, 127 down) or from 64 (65 is up, 63 down). Steps are small, so the two
/// can be told apart. `signed` ones, such as Mackie's, add 64 for down.
int steps_of(Binding::Mode mode, int value) {
    if (mode == Binding::Mode::Signed) return value < 64 ? value : 64 - value;
    return value < 32 ? value : value > 96 ? value - 128 : value - 64;
}

std::pair<float, float> ends_of(const Binding& binding, const Parameter& parameter) {
    return {parameter.position_of(parameter.constrain(binding.min)),
            parameter.position_of(parameter.constrain(binding.max))};
}

}  // namespace

Command describe(const Binding& binding) {
    return {"/midi/map",
            {binding.address, std::string(binding.kind_name()), binding.channel, binding.number,
             std::string(Binding::kModes[static_cast<std::size_t>(binding.mode)]), binding.min, binding.max}};
}

std::optional<ValueId> value_of(const Binding& binding) {
    if (is_strike(binding.kind)) return std::nullopt;
    std::string_view address = binding.address;
    const int part = take_part(address).value_or(0);
    return ValueId::find(address, part);
}

float position_in(const Binding& binding, ValueId id, float value) {
    const auto [low, high] = ends_of(binding, id.parameter());
    return low == high ? 0 : std::clamp((id.parameter().position_of(value) - low) / (high - low), 0.0F, 1.0F);
}

void MidiMap::learn(Binding binding) { set_learning(std::move(binding)); }

void MidiMap::cancel() { set_learning(std::nullopt); }

void MidiMap::forget(const std::string& address) {
    if (learning_ && learning_->address == address) cancel();
    replace([&](const Binding& binding) { return binding.address == address; }, std::nullopt);
}

bool MidiMap::takes(const MidiMessage& program) const {
    return rack_.learned().learning_keys ||
           std::ranges::any_of(rack_.bindings(), [&](const Binding& binding) { return is_control(binding, program); });
}

Reach::Lanes MidiMap::lanes_of(const MidiMessage& move) const {
    Reach::Lanes lanes;
    const auto add = [&](const Binding& binding) {
        for (int part = 0; part < kParts; ++part) {
            if (binding.address.starts_with(part_prefix(part) + '/')) return void(lanes.set(part));
        }
        lanes.set(Reach::kMaster);
    };
    if (learning_) add(*learning_);
    for (const Binding& binding : rack_.bindings()) {
        if (is_control(binding, move)) add(binding);
    }
    return lanes;
}

bool MidiMap::move(const MidiMessage& move, std::uint64_t frame, std::vector<std::string>& fired) {
    if (move.entry != MidiMessage::Entry::Lsb) bind(move);
    bool mapped = false;
    for (const Binding& binding : rack_.bindings()) {
        if (!is_control(binding, move)) continue;
        mapped = true;
        ControlState& state = states_[{binding.address, move.channel, binding.kind, move.number}];
        if (const auto id = value_of(binding)) {
            turn(binding, *id, move, state, frame);
            feedback_.received(binding, move, rack_.get(*id));
        } else if (is_strike(binding.kind) || move.entry == MidiMessage::Entry::Increment) {
            fired.push_back(binding.address);
        } else if (move.entry == MidiMessage::Entry::Msb) {
            if (move.data == 127 || (move.data >= 64 && state.knob.value_or(0) < 0.5F))
                fired.push_back(binding.address);
            state.knob = midi::position_of_7_bits(move.data);
        }
    }
    return mapped;
}

void MidiMap::set_learning(std::optional<Binding> binding) {
    learning_ = std::move(binding);
    rack_.set_learning({.on = learning_.has_value(), .keys = learning_ && !value_of(*learning_)});
}

/// Removes the old bindings from both the scene and the stage, and adds one to where it belongs.
void MidiMap::replace(const std::function<bool(const Binding&)>& is_old, const std::optional<Binding>& added) {
    std::vector<Binding> bindings = rack_.scene().bindings;
    Stage stage = rack_.scene().stage;
    std::erase_if(bindings, is_old);
    std::erase_if(stage.bindings, is_old);
    if (added) {
        std::vector<Binding>& home = added->for_stage() ? stage.bindings : bindings;
        if (home.size() >= kMostBindings) throw Error("the limit of {} learned controls is reached", kMostBindings);
        home.push_back(*added);
    }
    rack_.restage(std::move(stage));
    rack_.rebind(std::move(bindings));
}

/// An address has one control, and a control one address.
void MidiMap::bind(const MidiMessage& move) {
    if (!learning_ || (is_strike(kind_of(move)) && value_of(*learning_))) return;
    Binding learned = *learning_;
    cancel();
    learned.channel = move.channel;
    learned.kind = kind_of(move);
    learned.number = move.number;
    replace([&](const Binding& old) { return old.address == learned.address || is_control(old, move); }, learned);
    states_.clear();
    constexpr std::array kLabels{"CC", "NRPN", "note", "program"};
    log::info("{} {} on channel {} now controls {}", kLabels[static_cast<std::size_t>(learned.kind)], move.number,
              move.channel, learned.address);
    rack_.feedback().broadcast(describe(learned));
}

void MidiMap::turn(const Binding& binding, ValueId id, const MidiMessage& move, ControlState& state,
                   std::uint64_t frame) {
    const Parameter& parameter = id.parameter();
    const auto [low, high] = ends_of(binding, parameter);
    // Once a patch load or another hand has changed the value, the control no longer has it.
    const bool in_charge = state.value == rack_.get(id);
    const float current = in_charge ? state.position : position_in(binding, id, rack_.get(id));
    const bool lower_byte = move.entry == MidiMessage::Entry::Lsb;
    float position = 0;
    if (binding.counts_steps() || move.step() != 0) {
        if (lower_byte) return;
        const int steps = move.step() != 0 ? move.step() : steps_of(binding.mode, move.data);
        position = std::clamp(current + static_cast<float>(steps) / 128, 0.0F, 1.0F);
        state.bits.reset();
    } else {
        // A lower byte with no upper one before it moves within the step where the value stands.
        state.bits = move.applied_to(state.bits.value_or(std::min(static_cast<int>(current * 16384), 16383)));
        position = lower_byte ? midi::position_of_14_bits(*state.bits) : midi::position_of_7_bits(move.data);
        const std::optional<float> before = std::exchange(state.knob, position);
        const bool crossed = before && (*before - current) * (position - current) <= 0;
        const bool waits = binding.mode == Binding::Mode::Pickup && !in_charge;
        if (waits && !crossed && std::abs(position - current) > 1.5F / 127) return;
    }
    rack_.set(id, parameter.value_at(std::lerp(low, high, position)), {frame});
    state.value = rack_.get(id);
    state.position = position;
}

}  // namespace rumore
