#pragma once

#include <span>

#include "core/dsp/folded_frames.h"

RUMORE_KERNEL_BEGIN

/// The coefficients of polyphase IIR half-band low-passes (elliptic): two all-pass chains, one for each phase of the
/// doubled rate.
struct HalfBand {
    /// Flat to 0.455 of the lower rate, and 103 dB down from 0.545.
    static constexpr std::array<std::array<float, 4>, 2> kCoefficients{
        {{0.038059051F, 0.28551681F, 0.589937977F, 0.837829979F},
         {0.14173922F, 0.441572773F, 0.721787864F, 0.945517473F}}};

    /// A second doubling has a wide transition band, so four all-passes give 110 dB.
    static constexpr std::array<std::array<float, 2>, 2> kGentle{
        {{0.0449412824F, 0.405337686F}, {0.178824723F, 0.753532148F}}};
};

/// A tick's samples at any rate, folded. A waveshaper treats them all alike, so it wastes no lane.
struct FoldedSamples {
    std::span<Vec> vectors;
    Fold fold;

    /// Replaces each x by `shape(x)`. What the shaper knows of each voice must come through Fold::repeat.
    template <class Shape>
    HWY_INLINE void apply(Shape shape) const {
#pragma GCC unroll 2
        for (Vec& x : vectors) x = shape(x);
    }

    /// The same for `shape(x, progress)`, where progress reaches 1 with the tick's last sample.
    template <class Shape>
    HWY_INLINE void apply_moving(Shape shape) const {
        const float step = 1 / static_cast<float>(vectors.size());
        Vec progress = (fold.item_numbers(0) + 1.0F) * (step / static_cast<float>(fold.items_in_a_vector()));
        for (Vec& x : vectors) {
            x = shape(x, progress);
            progress += step;
        }
    }
};

/// Runs a waveshaper at 1, 2 or 4 times the rate.
class Oversampler {
public:
    void clear(Mask lanes);

    /// `shape` is given the FoldedSamples. The block's frames are laid out as `from`, and are left as `to`. Each of
    /// those is flat, or the same as `fold`.
    template <class Shape>
    HWY_INLINE void apply(int factor, Fold fold, Fold from, Fold to, Block& block, const Shape& shape) {
        Samples samples;
        if (factor > 1) {
            up(factor, from, block, fold, samples);
        } else if (from != fold) {
            fold_frames(fold, block, block);
        }
        const auto vectors = static_cast<std::size_t>(fold.vectors_for(factor * kTick));
        shape(FoldedSamples{{factor > 1 ? samples.data() : block.data(), vectors}, fold});
        if (factor > 1) {
            down(factor, fold, samples, to, block);
        } else if (to != fold) {
            unfold_frames(fold, block, block);
        }
    }

private:
    using Samples = std::array<Vec, 4 * kTick>;

    /// For each chain of a half-band filter: its last input, then each all-pass's last output.
    template <std::size_t Stages>
    using Chains = std::array<std::array<Vec, Stages + 1>, 2>;

    void up(int factor, Fold from, const Block& block, Fold fold, Samples& samples);
    void down(int factor, Fold fold, const Samples& samples, Fold to, Block& block);

    Chains<4> steep_up_, steep_down_;
    Chains<2> gentle_up_, gentle_down_;
};

RUMORE_KERNEL_END
