// Finds the trains that can share a PulsaretStack, and starts it in the place of their own pulsarets. The first of
// them leads, and the others keep in step with it, so that they can leave in any tick.
#pragma once

#include "core/sources/pulsar/train.h"

RUMORE_KERNEL_BEGIN

/// A bit for each train.
using TrainSet = std::uint32_t;

template <class Visit>
HWY_INLINE void each_train(TrainSet trains, const Visit& visit) {
    while (trains != 0) visit(pop_lane(trains));
}

/// A source has one stack, for as many of its groups as want the same.
class PulsarUnison {
public:
    using Trains = std::array<PulsarTrain, pulsar::kTrains>;
    using TrainStates = std::array<PulsarTrain::State, pulsar::kTrains>;

    /// What it has for one group of voices.
    struct State {
        Vec top_speed;  ///< From this pitch on, a member's overlap limit would shorten its pulsarets.
        TrainSet members;
        TrainSet asleep;  ///< These are not to be run at all.
        int ticks_to_wait;
    };

    /// Call first in any tick that is not calm.
    static HWY_INLINE void wake(TrainStates& states, State& state) {
        while (state.asleep != 0) {
            const PulsarTrain::State& leader = states[std::countr_zero(state.members)];
            PulsarTrain::State& other = states[pop_lane(state.asleep)];
            other.next_onset = leader.next_onset;
            other.rounding_error = leader.rounding_error;
            other.counters = leader.counters;
        }
    }

    /// Call in each tick, once the trains are prepared. Returns those whose pulsarets it has seen to.
    HWY_INLINE TrainSet start_pulsarets(const PulsarTrain::Context& context, const Trains& trains, TrainStates& states,
                                        State& state) {
        const Voices& voices = context.voices;
        if (voices.stirred || voices.jumped) {
            state.members = 0;
            state.ticks_to_wait = kTicksToSettle;
        } else if (state.ticks_to_wait > 0) {
            if (--state.ticks_to_wait == 0) choose_members(context, trains, states, state);
        }
        if (state.members == 0) return 0;
        last_used_ = voices.tick.number;

        const PulsarTrain::State& leader = states[std::countr_zero(state.members)];
        Mask apart = leader.speed > state.top_speed;
        for (TrainSet others = state.members & (state.members - 1) & ~state.asleep; others != 0;)
            apart = apart | out_of_step(leader, states[pop_lane(others)]);
        if (any(apart)) {
            wake(states, state);
            return 0;
        }
        const Vec horizon = leader.speed * (kTick + stack_.lead());
        if (any(leader.next_onset < horizon)) start_stacks(context, trains, states, state, horizon);
        return state.members;
    }

private:
    /// A stack takes as long to make as a few dozen ticks do to play, so it waits until the player has let go.
    static constexpr int kTicksToSettle = 8;

    static HWY_INLINE Mask out_of_step(const PulsarTrain::State& leader, const PulsarTrain::State& other) {
        return (other.speed != leader.speed) | (abs(other.next_onset - leader.next_onset) > 1e-5F);
    }

    void choose_members(const PulsarTrain::Context& context, const Trains& trains, TrainStates& states, State& state);
    void start_stacks(const PulsarTrain::Context& context, const Trains& trains, TrainStates& states, State& state,
                      Vec horizon) const;

    std::uint64_t last_used_ = 0;
    PulsaretStack stack_;
};

RUMORE_KERNEL_END
