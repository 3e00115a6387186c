// Turns the 32 slots into a list of things to do each tick, in an order that gives each its inputs first.
#pragma once

#include <bitset>
#include <span>

#include "core/modulation/parameters.h"
#include "core/voice/settings.h"

namespace rumore::modulation {

struct Route {
    Signal source;
    Signal via;
    Signal amount;
};

using SignalSet = std::bitset<SignalCount>;

/// Computes a signal or, if there are routes, moves a parameter by them.
struct Task {
    Signal signal;
    Signal owner;      ///< The signal that the target shapes, or None.
    std::uint8_t row;  ///< Under kSlots, and different for each target.
    ParameterIndex target;
    bool dormant;  ///< Each of the routes reads a control that rests at 0, so the target stays as it was set.
    std::span<const Route> routes;
    SignalSet inputs;  ///< All that the routes read.
};

/// A target that only the player moves.
struct HeldTarget {
    ParameterIndex target;
    std::uint8_t row;
};

class Routing {
public:
    Routing();

    /// Never allocates. What no slot reaches is left out. A loop is cut at a signal, which then lags by a tick.
    /// `resting` are controls that are 0 for every voice, unless a slot moves them.
    void plan(const Settings& settings, std::span<const std::uint16_t> gliding, SignalSet resting);

    /// True if a change of this parameter calls for a new plan.
    [[nodiscard]] bool depends_on(ParameterIndex index) const;

    [[nodiscard]] std::span<const Task> tasks() const { return {tasks_.data(), task_count_}; }

    /// The signals that move by themselves. The rest are held by the player: velocity, the wheel, a macro and the like.
    [[nodiscard]] const SignalSet& restless() const { return restless_; }

    /// The tasks without those for held signals, and for the targets that depend on nothing else.
    [[nodiscard]] std::span<const Task> restless_tasks() const { return {restless_tasks_.data(), restless_count_}; }

    /// Those targets, unless they are dormant.
    [[nodiscard]] std::span<const HeldTarget> held_targets() const { return {held_targets_.data(), held_count_}; }

    /// True if a slot with a target has `expression` as its source or its via, whatever its amount.
    [[nodiscard]] bool reads_expression() const { return reads_expression_; }

    /// The signal that a parameter shapes, or None.
    [[nodiscard]] Signal owner_of(ParameterIndex index) const { return owners_[index]; }

    /// The parameter that a macro or an amount is a copy of.
    [[nodiscard]] Knob knob_of(Signal signal) const {
        return signal >= FirstAmount ? slots_[signal - FirstAmount].amount : macros_[signal - FirstMacro];
    }

private:
    struct Slot {
        explicit Slot(const Scope& scope)
            : source(scope("source")), target(scope("target")), amount(scope("amount")), via(scope("via")) {}

        Knob source, target, amount, via;
    };

    struct Wire {
        Route route;
        ParameterIndex target;
        bool planned;
    };

    void add_signal(Signal signal);
    void add_targets_of(Signal owner);
    void sort_tasks(SignalSet resting);

    // What is read in every tick lies together.
    bool reads_expression_ = false;
    std::size_t held_count_ = 0;
    std::size_t restless_count_ = 0;
    std::array<HeldTarget, kSlots> held_targets_{};
    std::array<Task, SignalCount + kSlots> restless_tasks_{};

    std::array<Slot, kSlots> slots_;
    std::array<Knob, kMacros> macros_;
    std::span<const ParameterIndex> targets_;  ///< By a slot's choice of target.
    std::span<const Signal> owners_;           ///< By parameter: the signal that it shapes, or None.

    std::array<Wire, kSlots> wires_{};
    std::size_t wire_count_ = 0;
    SignalSet visited_;
    SignalSet restless_;
    std::array<Route, kSlots> routes_{};
    std::size_t route_count_ = 0;
    std::array<Task, SignalCount + kSlots> tasks_{};
    std::size_t task_count_ = 0;
};

}  // namespace rumore::modulation
