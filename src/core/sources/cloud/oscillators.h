// The cloud's nine oscillators. They are folded, so that a few voices take fewer than nine vectors.
#pragma once

#include <utility>

#include "core/dsp/edge_bank.h"
#include "core/dsp/sine_bank.h"
#include "core/sources/strip.h"

RUMORE_KERNEL_BEGIN

/// The state for one group of voices. In each tick it is placed, tuned and advanced, and then renders each side.
class CloudOscillators {
public:
    static constexpr int kCount = 9;
    using Sines = SineBank<kCount>;
    using Folded = std::array<Vec, kCount>;
    using Sweeps = std::array<Sweep, kCount>;

    /// Call it before the rest whenever the voices have been stirred, or a ratio may have moved.
    void set_ratios(const Voices& voices, const std::array<Knob, kCount>& ratios) {
        fold_ = voices.fold;
        for (int index = 0; index < kCount; ++index) fold_.put(octaves_.data(), index, voices[ratios[index]]);
        for (int vector = 0; vector < vectors(); ++vector) octaves_[vector] = log2(octaves_[vector]);
        stale_ = true;
    }

    /// Gives the oscillators their gains. A silent voice has none.
    HWY_INLINE void place(const Voices& voices, int sides, Vec width) {
        if (!stale_ && !any(width != width_)) return;
        width_ = width;
        width = fold_.repeat(width);
        const Mask active = fold_.repeat(mask_of(voices.active));
        for (int vector = 0; vector < vectors(); ++vector) {
            const Mask heard = active & (fold_.item_numbers(vector) < float{kCount});
            const StereoGain pan =
                sides == 2 ? pan_gains(width * fold_.spread(kPans.data(), vector)) : StereoGain{1.0F, 1.0F};
            gains_[0][vector] = only(heard, pan.left);
            gains_[1][vector] = only(heard, pan.right);
        }
    }

    /// Each frequency is 2^centre · ratio^spread.
    HWY_INLINE void tune(Vec centre, Vec spread, float rate) {
        if (!std::exchange(stale_, false) && !any((centre != centre_) | (spread != spread_))) return;
        centre_ = centre;
        spread_ = spread;
        centre = fold_.repeat(centre);
        spread = fold_.repeat(spread);
        for (int vector = 0, count = vectors(); vector < count; ++vector) {
            speeds_[vector] = speed_of(exp2(centre + spread * octaves_[vector]), rate);
            periods_[vector] = 1.0F / speeds_[vector];
        }
    }

    /// Starts the fresh notes, each oscillator at `phase_of(index)`.
    template <class PhaseOf>
    void start(const Strip::Pass& pass, const PhaseOf& phase_of) {
        Folded starts;
        for (int index = 0; index < kCount; ++index) fold_.put(starts.data(), index, phase_of(index));
        Folded& phases = phases_.as(fold_);
        Folded& errors = rounding_errors_.as(fold_);
        for (int vector = 0; vector < vectors(); ++vector) {
            Phasor phasor{phases[vector], errors[vector]};
            phasor.restart(fold_.repeat(pass.fresh), starts[vector], speeds_[vector], fold_.repeat(pass.onset));
            phases[vector] = phasor.phase;
            errors[vector] = phasor.rounding_error;
        }
    }

    HWY_INLINE void advance(Sweeps& sweeps) {
        Folded& phases = phases_.as(fold_);
        Folded& errors = rounding_errors_.as(fold_);
        for (int vector = 0, count = vectors(); vector < count; ++vector) {
            Phasor phasor{phases[vector], errors[vector]};
            sweeps[vector] = phasor.advance(speeds_[vector]);
            phases[vector] = phasor.phase;
            errors[vector] = phasor.rounding_error;
        }
    }

    void render_saws(const Sweeps& sweeps, int side, const Voices& voices, Mask fresh, EdgeState& saws,
                     Block& block) const {
        EdgeBank bank(saws, voices.active, fresh);
        bank.add(vectors(), [&](int vector, EdgeBank::Adder& adder) {
            adder.saw(sweeps[vector], periods_[vector], only(speeds_[vector] < kTopSpeed, gains_[side][vector]));
        });
        bank.render(block);
    }

    void render_sines(const Sweeps& sweeps, int side, Mask fresh, Sines& sines, Block& block) const {
        clear(block);
        const auto sine_at = [&](int vector) {
            return Sine{sweeps[vector].from, speeds_[vector], gains_[side][vector]};
        };
        sines.add(fold_, sine_at, fresh, block);
    }

private:
    /// Each side gets both sharp and flat oscillators.
    static constexpr ItemTable<kCount> kPans{0, -0.25F, 0.25F, 0.5F, -0.5F, -0.75F, 0.75F, 1, -1};

    [[nodiscard]] int vectors() const { return fold_.vectors_for(kCount); }

    Fold fold_;
    bool stale_;  ///< The gains and speeds have to be worked out, even if what they were last made from is the same.
    Vec width_, centre_, spread_;
    Folded octaves_;  ///< log2 of the ratios.
    Folded speeds_, periods_;
    FoldedState<kCount> phases_, rounding_errors_;
    std::array<Folded, 2> gains_;
};

RUMORE_KERNEL_END
