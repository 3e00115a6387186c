#include "core/sources/pulsar/unison.h"

RUMORE_KERNEL_BEGIN

void PulsarUnison::choose_members(const PulsarTrain::Context& context, const Trains& trains, TrainStates& states,
                                  State& state) {
    const Voices& voices = context.voices;
    PulsaretStack::Layers layers{};
    TrainSet members = 0;
    state.top_speed = 1.0F;
    for (int number = 0; number < pulsar::kTrains; ++number) {
        if (!trains[number].on()) continue;
        if (members != 0) {
            // A train that looks further ahead may be a whole period on, for now.
            const PulsarTrain::State& leader = states[std::countr_zero(members)];
            const Vec ahead = states[number].next_onset - leader.next_onset;
            if (any((states[number].speed != leader.speed) | (abs(ahead - round(ahead)) > 1e-5F))) continue;
        }
        if (const auto layer = trains[number].layer(context, number, states[number], state.top_speed)) {
            layers[number] = *layer;
            members |= 1U << number;
        }
    }
    if (members != 0 && layers != stack_.layers()) {
        if (last_used_ + 1 >= voices.tick.number) return;  // another group is playing it
        std::array<const ShapeSettings*, pulsar::kTrains> shapes{};
        for (int number = 0; number < pulsar::kTrains; ++number) shapes[number] = &states[number].plan.shape;
        stack_.make(layers, shapes, std::countr_zero(voices.active));
    }
    state.members = members;
}

void PulsarUnison::start_stacks(const PulsarTrain::Context& context, const Trains& trains, TrainStates& states,
                                State& state, Vec horizon) const {
    const int first = std::countr_zero(state.members);
    const PulsarTrain::State& leader = states[first];
    const TrainSet awake = state.members & ~state.asleep;
    for (Mask due = leader.next_onset < horizon; any(due); due = leader.next_onset < horizon) {
        context.overlap_add.add_stacks(lanes_of(due), -leader.next_onset * leader.period, stack_);
        const Vec next_onset = leader.next_onset + only(due, 1.0F);
        each_train(awake, [&](int number) {
            trains[number].pass_onset(context, number, due, states[number]);
            states[number].next_onset = next_onset;
        });
    }
    if (!context.calm || !leader.resting) return;
    each_train(awake & (awake - 1), [&](int number) {
        if (trains[number].only_echoes(context.voices, states[number], trains[first], leader))
            state.asleep |= 1U << number;
    });
}

RUMORE_KERNEL_END
