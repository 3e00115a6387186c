// A recursive filter waits on its own feedback in every frame, however few voices it has. But while a linear filter's
// coefficients stand still, a whole vector of one voice's frames is a matrix times their inputs and the state before
// them, and so is the state after them. The matrices are measured from the filter's ordinary code.
#pragma once

#include "core/dsp/vector.h"

RUMORE_KERNEL_BEGIN

/// Runs the voice in the first lane. `State` is a struct of vectors that holds all that the filter remembers.
template <class State>
class LoneFilter {
public:
    /// Call before `run`, in a tick whose coefficients are those of the last tick. `step(state, x)` takes one frame,
    /// and returns its output.
    template <class Step>
    HWY_INLINE void follow(const Tick& tick, const Step& step) {
        if (next_tick_ != tick.number) [[unlikely]]
            measure(step);
        next_tick_ = tick.number + 1;
    }

    /// For a filter whose coefficients never change, once.
    template <class Step>
    HWY_NOINLINE void measure(const Step& step) {
        // An impulse in the last frame leaves the state that the first leaves after one step.
        State state = unit_state(-1);
        impulse_response_.fill(0);
        for (int frame = 0; frame < kLanes; ++frame) {
            impulse_response_[kLanes + frame] = first(step(state, Vec(frame == 0 ? 1.0F : 0.0F)));
            input_to_state_[kLanes - 1 - frame] = packed(state);
        }
        for (int index = 0; index < kOrder; ++index) {
            state = unit_state(index);
            for (int frame = 0; frame < kLanes; ++frame) from_state_[index].output.set(frame, first(step(state, 0.0F)));
            from_state_[index].state = packed(state);
        }
    }

    /// Filters a tick whose frames lie `Stride` floats apart into a row, which may be where they are.
    template <int Stride = 1>
    HWY_INLINE void run(State& state, const float* input, Vec* row) const {
        std::array<Vec, kOrder> before;
#pragma GCC unroll 8
        for (int index = 0; index < kOrder; ++index) before[index] = floats_of(state)[index * kLanes];
        for (int vector = 0; vector < kTick / kLanes; vector += kBatch) {
            // What the inputs add does not wait for the feedback, so several vectors of it hide each other's latency.
            std::array<Sums, kBatch> sums;
#pragma GCC unroll 4
            for (Sums& sum : sums) sum = Sums::empty();
#pragma GCC unroll 16
            for (int frame = 0; frame < kLanes; ++frame) {
                const Sums weights{load(&impulse_response_[kLanes - frame]), input_to_state_[frame]};
#pragma GCC unroll 4
                for (int at = 0; at < kBatch; ++at)
                    sums[at].add(input[((vector + at) * kLanes + frame) * Stride], weights);
            }
#pragma GCC unroll 4
            for (int at = 0; at < kBatch; ++at) {
                std::array<Sums, 2> halves{sums[at], Sums::empty()};
#pragma GCC unroll 8
                for (int index = 0; index < kOrder; ++index)
                    halves[kOrder > 2 ? index % 2 : 0].add(before[index], from_state_[index]);
                if (kOrder > 2) halves[0].add(1.0F, halves[1]);
                row[vector + at] = halves[0].output;
#pragma GCC unroll 8
                for (int index = 0; index < kOrder; ++index)
                    before[index] = halves[0].state[index / kLanes][index % kLanes];
            }
        }
#pragma GCC unroll 8
        for (int index = 0; index < kOrder; ++index) store(floats_of(state) + index * kLanes, before[index]);
    }

private:
    static constexpr int kOrder = sizeof(State) / (kLanes * sizeof(float));

    /// One voice's state, with its members in the lanes.
    using Packed = std::array<Vec, (kOrder + kLanes - 1) / kLanes>;

    static constexpr int kBatch = std::min(4, kTick / kLanes);

    /// A vector of frames, and the state after them.
    struct Sums {
        Vec output;
        Packed state;

        /// Adding to a negative zero changes nothing, so it is compiled away.
        static HWY_INLINE Sums empty() { return {-0.0F, filled(-0.0F)}; }

        HWY_INLINE void add(Vec x, const Sums& weights) {
            output += x * weights.output;
#pragma GCC unroll 8
            for (std::size_t part = 0; part < state.size(); ++part) state[part] += x * weights.state[part];
        }
    };

    static HWY_INLINE Packed filled(float value) {
        Packed members;
        members.fill(value);
        return members;
    }

    /// All 0, but for the member with this index.
    static State unit_state(int one) {
        State state;
        for (int index = 0; index < kOrder; ++index)
            store(floats_of(state) + index * kLanes, Vec(index == one ? 1.0F : 0.0F));
        return state;
    }

    static Packed packed(const State& state) {
        Packed members = filled(0.0F);
        for (int index = 0; index < kOrder; ++index)
            members[index / kLanes].set(index % kLanes, floats_of(state)[index * kLanes]);
        return members;
    }

    std::uint64_t next_tick_ = 0;
    alignas(64) std::array<float, std::size_t{2} * kLanes> impulse_response_;  ///< After a vector of silence.
    std::array<Packed, kLanes> input_to_state_;
    std::array<Sums, kOrder> from_state_;
};

RUMORE_KERNEL_END
