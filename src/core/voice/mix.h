#pragma once

#include "core/dsp/folded_frames.h"
#include "core/dsp/lanes.h"
#include "core/dsp/maths.h"
#include "core/dsp/ramp.h"

RUMORE_KERNEL_BEGIN

using StereoBlock = std::array<Block, 2>;

/// The gains of a signal's two sides through one tick.
struct Fader {
    Line left;
    Line right;
    bool panned;                       ///< If not, they are the same.
    const Block* deviation = nullptr;  ///< Of the level from its ramp, in the few ticks that have one.
    StereoGain weights{0.0F, 0.0F};    ///< The sides' gains for a level of 1.

    /// The gain at every frame. There must be a deviation.
    void trace(int side, Block& gains) const {
        Line line = side == 0 ? left : right;
        const Vec weight = side == 0 ? weights.left : weights.right;
        for (int frame = 0; frame < kTick; ++frame) gains[frame] = line.next() + weight * (*deviation)[frame];
    }
};

/// The sum of a group's sources. It stays mono, at half the cost, for as long as they all do.
struct Mix {
    StereoBlock blocks;
    int channels = 0;
    Fold layout;  ///< Of the frames. It is the first source's, for as long as what follows can work with that.

    /// `audio` is one block, or two if `count` is 2, with its frames folded as `from`. It may be overwritten.
    void add(Block* audio, int count, const Fader& fader, Fold from = {}) {
        if (fader.deviation != nullptr || (channels > 0 && from != layout)) {
            for (int side = 0; side < count && !from.flat(); ++side) unfold_frames(from, audio[side], audio[side]);
            lay_out(from = Fold());
        }
        layout = from;
        const bool stereo = count == 2 || fader.panned;
        if (stereo) widen();
        if (fader.deviation != nullptr) [[unlikely]] {
            add_traced(audio[0], fader, 0);
            if (stereo || channels == 2) add_traced(audio[count - 1], fader, 1);
        } else {
            add_side(audio[0], fader.left, blocks[0]);
            if (stereo || channels == 2) add_side(audio[count - 1], fader.right, blocks[1]);
        }
        channels = std::max(channels, stereo ? 2 : 1);
    }

    /// Folds or unfolds the frames.
    HWY_INLINE void lay_out(Fold wanted) {
        if (wanted == layout) return;
        for (int side = 0; side < channels; ++side) {
            if (!layout.flat()) unfold_frames(layout, blocks[side], blocks[side]);
            if (!wanted.flat()) fold_frames(wanted, blocks[side], blocks[side]);
        }
        layout = wanted;
    }

    /// Makes a mono mix stereo.
    void widen() {
        if (channels != 1) return;
        each_vector(layout, [&](int vector) { blocks[1][vector].raw = blocks[0][vector].raw; });
        channels = 2;
    }

private:
    HWY_NOINLINE void add_traced(const Block& audio, const Fader& fader, int side) {
        Block scaled;
        fader.trace(side, scaled);
        for (int frame = 0; frame < kTick; ++frame) scaled[frame] *= audio[frame];
        add_side(scaled, {1.0F, 0.0F}, blocks[side]);
    }

    HWY_NOINLINE void add_side(const Block& audio, const Line& gain, Block& sum) const {
        if (channels == 0) {
            each_vector(layout, gain, [&](int vector, Vec value) { sum[vector] = audio[vector] * value; });
        } else {
            each_vector(layout, gain, [&](int vector, Vec value) { sum[vector] += audio[vector] * value; });
        }
    }
};

RUMORE_KERNEL_END
