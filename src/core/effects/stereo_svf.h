#pragma once

#include "core/dsp/svf.h"
#include "core/effects/stereo_lanes.h"

RUMORE_KERNEL_BEGIN

/// A state-variable section for both sides. Any second-order response is a mix of its input and two of its outputs.
class StereoSvf {
public:
    using Blocks = std::array<Block, kStereoVectors>;

    /// The default weights make a wire.
    struct Shape {
        Vec g;
        Vec k;  ///< 1/Q
        Vec input = 1.0F;
        Vec band = 0.0F;
        Vec low = 0.0F;
    };

    static void split(const StereoRow& audio, Blocks& blocks) {
        for (int vector = 0; vector < kStereoVectors; ++vector) to_lanes(audio, vector, blocks[vector]);
    }

    static void join(const Blocks& blocks, StereoRow& audio) {
        for (int vector = 0; vector < kStereoVectors; ++vector) from_lanes(blocks[vector], vector, audio);
    }

    /// It moves from the last tick's shape to this one.
    void process(const Shape& shape, Blocks& blocks) {
        const Mask jump = running_ ? mask_of(0) : every_lane();
        running_ = true;
        const SvfSweep sweep = tuning_.to(shape.g, shape.k, jump);
        const std::array weights{input_.to(shape.input, jump), band_.to(shape.band, jump), low_.to(shape.low, jump)};
        const auto& [input, band, low] = weights;
        const bool moving = any(abs(sweep.cross.step) + abs(sweep.loss.step) + abs(sweep.direct.step) +
                                    abs(input.step) + abs(band.step) + abs(low.step) >
                                0.0F);
        for (int vector = 0; vector < kStereoVectors; ++vector) {
            states_[vector].clear(jump);
            moving ? run<true>(sweep, weights, states_[vector], blocks[vector])
                   : run<false>(sweep, weights, states_[vector], blocks[vector]);
        }
    }

    /// The next tick starts from silence.
    void clear() { running_ = false; }
    [[nodiscard]] bool running() const { return running_; }

private:
    template <bool Moving>
    static void run(SvfSweep sweep, std::array<Line, 3> weights, Svf& state, Block& block) {
        Svf stage = state;
        for (Vec& x : block) {
            if constexpr (Moving) {
                sweep.next();
                for (Line& weight : weights) weight.next();
            }
            const SvfOutput output = stage.tick(x, sweep);
            x = weights[0].value * x + weights[1].value * output.band + weights[2].value * output.low;
        }
        state = stage;
    }

    std::array<Svf, kStereoVectors> states_{};
    SvfTuning tuning_{};
    Ramp input_{}, band_{}, low_{};
    bool running_ = false;
};

RUMORE_KERNEL_END
