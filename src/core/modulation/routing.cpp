#include "core/modulation/routing.h"

#include <algorithm>

namespace rumore::modulation {
namespace {

std::vector<ParameterIndex> list_targets() {
    std::vector<ParameterIndex> targets;
    for (const std::string_view id : parameters()[Scope("mod/1")("target").index].choices) {
        targets.push_back(find_parameter(id).value_or(0));
    }
    return targets;
}

std::vector<Signal> list_owners() {
    std::vector<Signal> owners(parameters().size(), None);
    for (int signal = FirstEnvelope; signal < Velocity; ++signal) {
        const std::string name(kSources[signal]);
        for (std::size_t index = 0; index < owners.size(); ++index) {
            const std::string& id = parameters()[index].id;
            if (id == name || id.starts_with(name + '/')) owners[index] = static_cast<Signal>(signal);
        }
    }
    for (int slot = 0; slot < kSlots; ++slot) {
        owners[Scope("mod/" + std::to_string(slot + 1))("amount").index] = static_cast<Signal>(FirstAmount + slot);
    }
    return owners;
}

/// True for a gain whose module has to run while it is 0, so that a control that raises it finds a tail, or a source
/// that has kept time with the note.
bool reveals(ParameterIndex target) {
    const std::string_view id = parameters()[target].id;
    return id.ends_with("/level") || id == "delia/ring" || id == "delay/mix" || id == "reverb/mix";
}

}  // namespace

Routing::Routing() : slots_(Scope("").each<Slot, kSlots>("mod")), macros_(Scope("").each<Knob, kMacros>("macro")) {
    static const std::vector<ParameterIndex> targets = list_targets();
    static const std::vector<Signal> owners = list_owners();
    targets_ = targets;
    owners_ = owners;
}

bool Routing::depends_on(ParameterIndex index) const {
    return index >= slots_.front().source.index && index <= slots_.back().via.index;
}

void Routing::plan(const Settings& settings, std::span<const std::uint16_t> gliding, SignalSet resting) {
    const auto target_of = [&](const Slot& slot) { return targets_[settings.integer(slot.target)]; };
    const auto wired = [&](const Slot& slot) { return settings[slot.source] != 0 && settings[slot.target] != 0; };
    wire_count_ = route_count_ = task_count_ = 0;
    reads_expression_ = false;
    for (int index = 0; index < kSlots; ++index) {
        const Slot& slot = slots_[index];
        if (!wired(slot)) continue;
        reads_expression_ |= settings.integer(slot.source) == Expression || settings.integer(slot.via) == Expression;
        const auto moves_amount = [&](const Slot& other) {
            return wired(other) && target_of(other) == slot.amount.index;
        };
        if (settings[slot.amount] == 0 && gliding[slot.amount.index] == 0 && std::ranges::none_of(slots_, moves_amount))
            continue;
        const Route route{settings.choice<Signal>(slot.source), settings.choice<Signal>(slot.via),
                          static_cast<Signal>(FirstAmount + index)};
        wires_[wire_count_++] = {route, target_of(slot), false};
    }
    visited_.reset().set(None);
    restless_.reset();
    add_signal(FirstEnvelope);
    add_targets_of(None);
    sort_tasks(resting & ~restless_);
}

void Routing::sort_tasks(SignalSet resting) {
    const auto rests = [&](const Route& route) { return resting[route.source] || resting[route.via]; };
    restless_count_ = held_count_ = 0;
    for (Task& task : std::span(tasks_).first(task_count_)) {
        task.dormant = !task.routes.empty() && std::ranges::all_of(task.routes, rests) && !reveals(task.target);
        if (task.dormant) continue;
        if (task.routes.empty() ? restless_[task.signal] : (task.inputs & restless_).any()) {
            restless_tasks_[restless_count_++] = task;
        } else if (!task.routes.empty()) {
            held_targets_[held_count_++] = {task.target, task.row};
        }
    }
}

void Routing::add_signal(Signal signal) {
    if (visited_[signal]) return;
    visited_.set(signal);
    const std::size_t before = task_count_;
    add_targets_of(signal);
    const bool modulated = task_count_ > before;
    restless_[signal] = signal < FirstMacro || signal == Input || modulated;
    tasks_[task_count_++] = {.signal = signal};
}

void Routing::add_targets_of(Signal owner) {
    const std::span wires(wires_.data(), wire_count_);
    for (const Wire& first : wires) {
        if (first.planned || owners_[first.target] != owner) continue;
        SignalSet inputs;
        for (const Wire& wire : wires) {
            if (wire.target != first.target) continue;
            for (const Signal input : {wire.route.source, wire.route.via, wire.route.amount}) {
                add_signal(input);
                inputs[input] = true;
            }
        }
        const std::size_t start = route_count_;
        for (Wire& wire : wires) {
            if (wire.target != first.target) continue;
            wire.planned = true;
            routes_[route_count_++] = wire.route;
        }
        tasks_[task_count_++] = {.owner = owner,
                                 .row = static_cast<std::uint8_t>(start),
                                 .target = first.target,
                                 .routes = {&routes_[start], route_count_ - start},
                                 .inputs = inputs};
    }
}

}  // namespace rumore::modulation
