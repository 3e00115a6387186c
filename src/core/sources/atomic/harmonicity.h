// Equation 4 of the paper: a density of (w + 1) · |2x − 1|^w within each period, which peaks at the whole numbers.
#pragma once

#include "core/dsp/maths.h"

RUMORE_KERNEL_BEGIN

HWY_INLINE Vec warp_between_integers(Vec x, Vec exponent) {
    const Vec whole = round(x);
    const Vec rest = x - whole;
    return whole + copy_sign(0.5F - 0.5F * pow(1.0F - 2.0F * abs(rest), exponent), rest);
}

/// The density's integral from 0 to `periods`.
HWY_INLINE Vec harmonic_mass(Vec periods, Vec w) { return warp_between_integers(periods, w + 1.0F); }

/// The inverse, which turns a uniform `mass` into a place with that density.
HWY_INLINE Vec harmonic_place(Vec mass, Vec w) { return warp_between_integers(mass, 1.0F / (w + 1.0F)); }

/// A range of frequencies that gather at the multiples of a pitch.
struct HarmonicBand {
    Vec low;
    Vec high;
    Vec pitch;
    Vec w;
    Vec mass_below;
    Vec mass;
    bool harmonic;  ///< If not, w is 0 in every lane.

    static HWY_INLINE HarmonicBand between(Vec low, Vec high, Vec pitch, Vec w, bool harmonic) {
        if (!harmonic) return {low, high, pitch, w, low, high - low, false};
        const Vec below = harmonic_mass(low / pitch, w);
        return {low, high, pitch, w, below, harmonic_mass(high / pitch, w) - below, true};
    }

    /// The frequency that has `share` of the events below it.
    [[nodiscard]] HWY_INLINE Vec at(Vec share) const {
        const Vec place = mass_below + share * mass;
        return harmonic ? clamp(harmonic_place(place, w) * pitch, low, high) : place;
    }

    /// The share of the events below a frequency.
    [[nodiscard]] HWY_INLINE Vec share_below(Vec speed) const {
        const Vec place = harmonic ? harmonic_mass(speed / pitch, w) : speed;
        return select(speed >= high, 1.0F, clamp((place - mass_below) / max(mass, 1e-12F), 0.0F, 1.0F));
    }
};

RUMORE_KERNEL_END
