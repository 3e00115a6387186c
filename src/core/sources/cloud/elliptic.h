// A third-order elliptic low-pass: 0.2 dB of ripple, and a stop band at −60 dB.
#pragma once

#include "core/dsp/svf.h"

RUMORE_KERNEL_BEGIN

/// The coefficients through one tick. As in the SVF, any blend of two sets is stable.
struct EllipticSweep {
    Line pole, cross, loss, direct, band_tap, drive_tap;
    bool moving;

    HWY_INLINE void next() {
        pole.next();
        cross.next();
        loss.next();
        direct.next();
        band_tap.next();
        drive_tap.next();
    }
};

/// With s in units of the cutoff: poles at −0.82245 and −0.40132 ± 1.11858j, zeros at ±7.65737j.
struct EllipticTuning {
    static constexpr float kRealPole = 0.82245F;
    static constexpr float kPairRadius = 1.188393F;
    static constexpr float kPairDamping = 2 * 0.40132F / kPairRadius;
    static constexpr float kHighPassMix = (kPairRadius / 7.65737F) * (kPairRadius / 7.65737F);

    Ramp pole, cross, loss, direct, band_tap, drive_tap;
    Vec last_cutoff;
    EllipticSweep sweep;

    /// Sets `sweep` for a tick.
    HWY_INLINE void move_to(Vec cutoff, float rate, Mask jump) {
        const Mask moved = cutoff != last_cutoff;
        if (!sweep.moving && !any(moved | jump)) return;
        last_cutoff = cutoff;
        const Vec g = filter_gain(cutoff, rate);
        const Vec single = g * kRealPole;
        const Vec pair = g * kPairRadius;
        const Vec step = pair / (1.0F + pair * (pair + kPairDamping));
        const Vec band_loss = step * (pair + kPairDamping);
        // The output is the low-pass, and a little of the high-pass that cancels it at the zeros.
        constexpr float kBandPassMix = kHighPassMix * kPairDamping;
        sweep = {pole.to(single / (1.0F + single), jump),
                 cross.to(2.0F * step, jump),
                 loss.to(2.0F * band_loss, jump),
                 direct.to(2.0F * step * pair, jump),
                 band_tap.to((1 - kHighPassMix) * step - kBandPassMix * (1.0F - band_loss), jump),
                 drive_tap.to(kHighPassMix + step * ((1 - kHighPassMix) * pair - kBandPassMix), jump),
                 any(moved & ~jump)};
    }
};

/// A one-pole and a state-variable pair, both trapezoidal.
struct Elliptic {
    Vec pole;
    Vec band;
    Vec low;

    HWY_INLINE void clear(Mask lanes) { *this = {except(lanes, pole), except(lanes, band), except(lanes, low)}; }

    /// Sets the steady state for a constant input `x`.
    HWY_INLINE void set_steady_state(Vec x) { *this = {x, 0.0F, x}; }

    /// Filters `input(sample)` in place of each sample. The sides of a stereo sound share a loop, and so the ramps.
    template <int Sides, class Input>
    static void apply(const EllipticSweep& sweep, std::array<Elliptic*, Sides> filters, Block* blocks, Input input) {
        if (sweep.moving) {
            run<true, Sides>(sweep, filters, blocks, input);
        } else {
            run<false, Sides>(sweep, filters, blocks, input);
        }
    }

    HWY_INLINE Vec tick(Vec x, const EllipticSweep& sweep) {
        const Vec pole_input = x - pole;
        const Vec smoothed = pole + sweep.pole.value * pole_input;
        const Vec drive = smoothed - low;
        const Vec y = low + sweep.band_tap.value * band + sweep.drive_tap.value * drive;
        *this = {pole + (sweep.pole.value + sweep.pole.value) * pole_input,
                 (band - sweep.loss.value * band) + sweep.cross.value * drive,
                 (low + sweep.cross.value * band) + sweep.direct.value * drive};
        return y;
    }

private:
    template <bool Moving, int Sides, class Input>
    static HWY_INLINE void run(EllipticSweep sweep, std::array<Elliptic*, Sides> filters, Block* blocks, Input input) {
        std::array<Elliptic, Sides> states;
        for (int side = 0; side < Sides; ++side) states[side] = *filters[side];
#pragma GCC unroll 2
        for (int frame = 0; frame < kTick; ++frame) {
            if constexpr (Moving) sweep.next();
#pragma GCC unroll 2
            for (int side = 0; side < Sides; ++side)
                blocks[side][frame] = states[side].tick(input(blocks[side][frame]), sweep);
        }
        for (int side = 0; side < Sides; ++side) *filters[side] = states[side];
    }
};

RUMORE_KERNEL_END
