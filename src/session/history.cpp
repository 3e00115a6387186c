#include "session/history.h"

#include <algorithm>

namespace rumore {
namespace {

std::size_t number_of_value(const Journal::Value& old) { return old.id.number(); }

/// A pattern may set thousands of values, so a step keeps them in order.
bool holds(const Journal& journal, const Journal::Value& old) {
    return std::ranges::binary_search(journal.values, number_of_value(old), {}, number_of_value);
}

bool has_one_value(const Journal& journal) { return journal.only_values() && journal.values.size() == 1; }

}  // namespace

History::History(const Host& host, Rack& rack, PatchWatcher& watcher) : host_(host), rack_(rack), watcher_(watcher) {
    pass_over();
}

void History::commit(std::string_view cause, int part, bool by_control, std::uint64_t group) {
    if (rack_.revision() == revision_) return;
    Step step{.part = part, .group = group, .journal = rack_.take_journal()};
    // Each value in the journal has raised the revision by one. Patches need comparing only if something else has too.
    const bool more = rack_.revision() - revision_ != step.journal.values.size();
    revision_ = rack_.revision();
    const bool replaced = more && find_changed_parts(step);
    drop_unchanged_values(step);
    if (step.journal.empty() && step.parts.empty()) return;
    future_.clear();

    const Journal& journal = step.journal;
    if (journal.values.size() > 1) std::ranges::stable_sort(step.journal.values, {}, number_of_value);
    const bool one_value = step.parts.empty() && has_one_value(journal);
    if (one_value || (by_control && !replaced && !journal.bindings && !journal.midi && !journal.place)) {
        step.last_move = host_.now();
        if (continue_sweep(step, cause)) return;
    } else {
        end_sweeps();
    }
    step.cause = cause;
    past_.push_back(std::move(step));
    forget_oldest();
}

std::size_t History::count_of(const std::deque<Step>& steps) {
    std::size_t count = 0;
    for (std::size_t index = 0; index < steps.size(); ++index)
        count += index > 0 && joined(steps[index - 1], steps[index]) ? 0 : 1;
    return count;
}

void History::forget_oldest() {
    // A group that is never ended must not grow for ever.
    constexpr std::size_t kMostWithinGroups = 2000;
    while (count_of(past_) > kMostSteps || past_.size() > kMostWithinGroups) past_.pop_front();
}

void History::pass_over() {
    rack_.take_journal();
    revision_ = rack_.revision();
    for (int part = 0; part < kParts; ++part) {
        const PartScene& now = rack_.scene().parts[part];
        if (patches_[part] != now.patch) patches_[part] = now.patch;
        names_[part] = now.patch_name;
        watcher_.take_replaced(part);
    }
}

void History::undo(std::uint64_t frame) {
    if (past_.empty()) throw Error("there is nothing to undo");
    take_step(past_, future_, frame);
}

void History::redo(std::uint64_t frame) {
    if (future_.empty()) throw Error("there is nothing to redo");
    take_step(future_, past_, frame);
}

std::vector<Argument> History::summary() const {
    const auto next = [](const std::deque<Step>& steps) -> std::string {
        if (steps.empty()) return "";
        const Step& step = steps.back();
        return step.parts.empty() && has_one_value(step.journal) ? step.journal.values[0].id.address() : step.cause;
    };
    return {static_cast<std::int32_t>(count_of(past_)), static_cast<std::int32_t>(count_of(future_)), next(past_),
            next(future_)};
}

/// Returns true if a patch was loaded, or its zones came or went.
bool History::find_changed_parts(Step& step) {
    bool replaced = false;
    for (int part = 0; part < kParts; ++part) {
        const PartScene& now = rack_.scene().parts[part];
        const std::optional<PatchWatcher::Source> source = watcher_.take_replaced(part);
        const std::string name = std::exchange(names_[part], now.patch_name);
        Patch& before = patches_[part];
        if (before == now.patch && name == now.patch_name) continue;
        replaced |= source || before.zones.size() != now.patch.zones.size();
        const bool retitled = before.name != now.patch.name;
        step.parts.push_back({part, pool_.add(std::exchange(before, now.patch)),
                              source ? std::optional(origin_of(name, *source)) : std::nullopt, retitled});
    }
    return replaced;
}

/// It also brings `patches_` up to date with the values that are left.
void History::drop_unchanged_values(Step& step) {
    std::erase_if(step.journal.values, [&](const Journal::Value& old) {
        if (old.id.in_zone()) {
            if (!has_value(rack_.scene(), old.id)) return true;
            Zone& zone = patches_[old.id.part].zones[old.id.zone];
            const float known = value_in(zone, old.id);
            set_value(zone, old.id, rack_.get(old.id));
            return known == rack_.get(old.id);
        }
        if (old.id.kind != ValueId::Kind::Patch) return old.value == rack_.lasting(old.id);
        // The value of a patch that is in the step as a whole is up to date already.
        return std::exchange(patches_[old.id.part].values[old.id.index], rack_.get(old.id)) == rack_.get(old.id);
    });
}

/// Several sweeps may go on at once, as with two hands or an XY pad. Each is one step.
bool History::continue_sweep(const Step& move, std::string_view cause) {
    const double now = host_.now();
    for (auto step = past_.rbegin(); step != past_.rend() && step->last_move; ++step) {
        const auto in_step = [&](const Journal::Value& old) { return holds(step->journal, old); };
        const bool shares_a_value = std::ranges::any_of(move.journal.values, in_step);
        const bool same_parts = std::ranges::equal(step->parts, move.parts, {}, &PartState::part, &PartState::part);
        // One value is the same control by whatever address, or MIDI, it is set.
        const bool same_cause = step->cause == cause || (has_one_value(step->journal) && has_one_value(move.journal));
        const bool same_control = same_cause && step->group == move.group && same_parts &&
                                  step->journal.tuning.has_value() == move.journal.tuning.has_value() &&
                                  (shares_a_value || (move.journal.values.empty() && step->part == move.part));
        if (!same_control && !shares_a_value) continue;
        const bool rested = move.group == 0 && now - step->last_move.value_or(0) >= kPauseSeconds;
        if (!same_control || rested) return false;
        step->last_move = now;
        if (!std::ranges::all_of(move.journal.values, in_step)) {
            std::vector<Journal::Value> both;
            std::ranges::set_union(step->journal.values, move.journal.values, std::back_inserter(both), {},
                                   number_of_value, number_of_value);
            step->journal.values = std::move(both);
        }
        // A switch that is turned on and off again leaves nothing to undo.
        const auto is_back = [&](const Journal::Value& old) { return old.value == rack_.lasting(old.id); };
        if (step == past_.rbegin() && step->parts.empty() && step->journal.only_values() &&
            std::ranges::all_of(step->journal.values, is_back))
            past_.pop_back();
        return true;
    }
    return false;
}

void History::end_sweeps() {
    for (auto step = past_.rbegin(); step != past_.rend() && step->last_move; ++step) step->last_move.reset();
}

History::Origin History::origin_of(const std::string& patch_name, const PatchWatcher::Source& source) {
    return {patch_name, source.name, source.file, pool_.add(*source.loaded)};
}

History::Step History::present_state_of(const Step& step) {
    const Scene& scene = rack_.scene();
    Step present{.cause = step.cause, .part = step.part, .group = step.group};
    for (const Journal::Value& old : step.journal.values)
        present.journal.values.push_back({old.id, rack_.lasting(old.id)});
    if (step.journal.tuning) present.journal.tuning = scene.tuning;
    if (step.journal.bindings) present.journal.bindings = scene.bindings;
    if (step.journal.midi) present.journal.midi = scene.midi;
    if (step.journal.place) present.journal.place = scene.stage.place;
    for (const PartState& state : step.parts) {
        const PartScene& part = scene.parts[state.part];
        present.parts.push_back({state.part, pool_.add(part.patch), std::nullopt, state.retitled});
        if (state.origin) present.parts.back().origin = origin_of(part.patch_name, watcher_.source(state.part));
    }
    return present;
}

/// An edit is taken back as it was made, so held notes glide. After a load they finish with the patch that they have.
void History::restore(const PartState& state, std::uint64_t frame) {
    const PartScene& now = rack_.scene().parts[state.part];
    Patch wanted = state.patch.whole();
    if (!state.origin) {
        if (!state.retitled) wanted.name = now.patch.name;
        return rack_.edit(state.part, patches_[state.part], wanted, frame);
    }
    const Origin& origin = *state.origin;
    if (wanted != now.patch) rack_.load(state.part, origin.patch_name, wanted, frame);
    rack_.rename(state.part, origin.patch_name);
    watcher_.watch(state.part,
                   {origin.source_name, origin.source_file, {}, std::make_shared<const Patch>(origin.loaded.whole())});
    watcher_.poll_soon();
}

void History::take_step(std::deque<Step>& from, std::deque<Step>& to, std::uint64_t frame) {
    end_sweeps();
    for (bool more = true; more;) {
        const Step step = std::move(from.back());
        from.pop_back();
        to.push_back(present_state_of(step));
        for (const PartState& state : step.parts) restore(state, frame);
        rack_.restore(step.journal, frame);
        pass_over();
        more = !from.empty() && joined(step, from.back());
    }
}

}  // namespace rumore
