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
        const SvfSweep first_sweep = tuning_.to(shape.g, shape.k, jump);
        const std::array weights{input_.to(shape.input, jump), band_.to(shape.band, jump), low_.to(shape.low, jump)};
        for (int vector = 0; vector < kStereoVectors; ++vector) {
            SvfSweep sweep = first_sweep;
            auto [input, band, low] = weights;
            Svf state = states_[vector];
            state.clear(jump);
            for (Vec& x : blocks[vector]) {
                sweep.next();
                const SvfOutput output = state.tick(x, sweep);
                x = input.next() * x + band.next() * output.band + low.next() * output.low;
            }
            states_[vector] = state;
        }
    }

    /// The next tick starts from silence.
    void clear() { running_ = false; }
    [[nodiscard]] bool running() const { return running_; }

private:
    std::array<Svf, kStereoVectors> states_{};
    SvfTuning tuning_{};
    Ramp input_{}, band_{}, low_{};
    bool running_ = false;
};

RUMORE_KERNEL_END
