#pragma once

#include "core/dsp/svf.h"
#include "core/effects/stereo_lanes.h"

RUMORE_KERNEL_BEGIN

/// Six first-order all-passes with one corner, and feedback round them.
class Phaser {
public:
    /// `hertz` is each side's corner at the end of the tick.
    void render(std::array<float, 2> hertz, float rate, Line feedback, const StereoRow& dry, StereoRow& wet) {
        const Mask jump = running_ ? mask_of(0) : every_lane();
        running_ = true;
        for (int vector = 0; vector < kStereoVectors; ++vector) {
            State& state = states_[vector];
            for (Vec& stage : state.stages) stage = except(jump, stage);
            const Vec g = filter_gain(by_side(vector, hertz[0], hertz[1]), rate);
            Block block;
            to_lanes(dry, vector, block);
            run(state.coefficient.to((g - 1.0F) / (g + 1.0F), jump), feedback, state.stages, block);
            from_lanes(block, vector, wet);
        }
    }

    void clear() { running_ = false; }

private:
    using Stages = std::array<Vec, 6>;

    struct State {
        Stages stages;
        Ramp coefficient;
    };

    /// The loop is solved without a delay, so the peaks lie in the same places at every rate.
    static void run(Line coefficient, Line feedback, Stages& state, Block& block) {
        Stages stages = state;
        for (Vec& x : block) {
            const Vec a = coefficient.next();
            const Vec a2 = a * a;
            const Vec back = feedback.next();
            // Each stage gives a · input + state.
            const Vec from_states =
                ((a * stages[0] + stages[1]) * a2 + (a * stages[2] + stages[3])) * a2 + (a * stages[4] + stages[5]);
            x = (x + back * from_states) * (1.0F / (1.0F - back * a2 * a2 * a2));
#pragma GCC unroll 6
            for (Vec& stage : stages) {
                const Vec y = a * x + stage;
                stage = x - a * y;
                x = y;
            }
        }
        state = stages;
    }

    std::array<State, kStereoVectors> states_{};
    bool running_ = false;
};

RUMORE_KERNEL_END
