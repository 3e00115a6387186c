// A third-order elliptic low-pass: 0.2 dB of ripple, and a stop band at −60 dB.
#pragma once

#include "core/dsp/svf.h"

RUMORE_KERNEL_BEGIN

/// The coefficients through one tick. As in the SVF, any blend of two sets is stable.
struct EllipticSweep {
    Line pole, cross, loss, direct, band_tap, drive_tap;
    bool moving;
};

/// With s in units of the cutoff: poles at −0.82245 and −0.40132 ± 1.11858j, zeros at ±7.65737j.
struct EllipticTuning {
    static constexpr float kRealPole = 0.82245F;
    static constexpr float kPairRadius = 1.188393F;
    static constexpr float kPairDamping = 2 * 0.40132F / kPairRadius;
    static constexpr float kHighPassMix = (kPairRadius / 7.65737F) * (kPairRadius / 7.65737F);

    Ramp pole, cross, loss, direct, band_tap, drive_tap;

    HWY_INLINE EllipticSweep to(Vec cutoff, float rate, Mask jump) {
        const Vec g = filter_gain(cutoff, rate);
        const Vec single = g * kRealPole;
        const Vec pair = g * kPairRadius;
        const Vec step = pair / (1.0F + pair * (pair + kPairDamping));
        const Vec band_loss = step * (pair + kPairDamping);
        // The output is the low-pass, and a little of the high-pass that cancels it at the zeros.
        constexpr float kBandPassMix = kHighPassMix * kPairDamping;
        EllipticSweep sweep{pole.to(single / (1.0F + single), jump),
                            cross.to(2.0F * step, jump),
                            loss.to(2.0F * band_loss, jump),
                            direct.to(2.0F * step * pair, jump),
                            band_tap.to((1 - kHighPassMix) * step - kBandPassMix * (1.0F - band_loss), jump),
                            drive_tap.to(kHighPassMix + step * ((1 - kHighPassMix) * pair - kBandPassMix), jump),
                            false};
        sweep.moving = any(sweep.pole.step != 0.0F);
        return sweep;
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

    /// Filters `input(sample, frame)` in place of each sample.
    template <class Input>
    void apply(const EllipticSweep& sweep, Block& block, const Input& input) {
        if (sweep.moving) {
            run<true>(sweep, block, input);
        } else {
            run<false>(sweep, block, input);
        }
    }

private:
    template <bool Moving, class Input>
    HWY_INLINE void run(EllipticSweep sweep, Block& block, Input input) {
        const auto next = [](Line& line) { return Moving ? line.next() : line.value; };
        Elliptic now = *this;
        for (int frame = 0; frame < kTick; ++frame) {
            const Vec pole_input = input(block[frame], frame) - now.pole;
            const Vec pole_gain = next(sweep.pole);
            const Vec cross = next(sweep.cross);
            const Vec drive = now.pole + pole_gain * pole_input - now.low;
            block[frame] = now.low + next(sweep.band_tap) * now.band + next(sweep.drive_tap) * drive;
            now = {now.pole + (pole_gain + pole_gain) * pole_input,
                   (now.band - next(sweep.loss) * now.band) + cross * drive,
                   (now.low + cross * now.band) + next(sweep.direct) * drive};
        }
        *this = now;
    }
};

RUMORE_KERNEL_END
