// A third-order elliptic low-pass: 0.2 dB of ripple, and a stop band at −60 dB.
#pragma once

#include "dsp/svf.h"

RUMORE_KERNEL_BEGIN

struct EllipticSweep {
    Line pole;
    SvfSweep pair;
};

/// With s in units of the cutoff: poles at −0.82245 and −0.40132 ± 1.11858j, zeros at ±7.65737j.
struct EllipticTuning {
    static constexpr float kRealPole = 0.82245F;
    static constexpr float kPairRadius = 1.188393F;
    static constexpr float kPairDamping = 2 * 0.40132F / kPairRadius;
    static constexpr float kHighShare = (kPairRadius / 7.65737F) * (kPairRadius / 7.65737F);

    Ramp pole;
    SvfTuning pair;

    HWY_INLINE EllipticSweep to(Vec cutoff, float rate, Mask jump) {
        const Vec g = filter_gain(cutoff, rate);
        return {pole.to(g * kRealPole / (1.0F + g * kRealPole), jump), pair.to(g * kPairRadius, kPairDamping, jump)};
    }
};

struct Elliptic {
    Vec pole_state;
    Svf pair;

    HWY_INLINE void clear(Mask lanes) {
        pole_state = except(lanes, pole_state);
        pair.clear(lanes);
    }

    HWY_INLINE Vec tick(Vec x, EllipticSweep& sweep) {
        sweep.pair.next();
        const Vec change = (x - pole_state) * sweep.pole.next();
        const Vec smooth = pole_state + change;
        pole_state = smooth + change;
        // A little of the high-pass cancels the low-pass at the zeros.
        const auto [low, band] = pair.tick(smooth, sweep.pair);
        return low + EllipticTuning::kHighShare * (smooth - EllipticTuning::kPairDamping * band - low);
    }
};

RUMORE_KERNEL_END
