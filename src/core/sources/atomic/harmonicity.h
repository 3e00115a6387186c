// Equation 4 of the paper: a density of (w + 1) · |2x − 1|^w within each period, which peaks at the whole numbers.
#pragma once

#include "core/dsp/maths.h"

RUMORE_KERNEL_BEGIN

HWY_INLINE Vec warp_between_integers(Vec x, Vec exponent) {
    const Vec whole = round(x);
    const Vec rest = x - whole;
    return whole + copy_sign(0.5F - 0.5F * pow(1.0F - 2.0F * abs(rest), exponent), rest);
}

/// The cumulative distribution function (CDF): the density's integral from 0 to `periods`.
HWY_INLINE Vec harmonic_cdf(Vec periods, Vec w) { return warp_between_integers(periods, w + 1.0F); }

/// The inverse CDF, for inverse transform sampling: it maps a uniform value to a position with that density.
HWY_INLINE Vec harmonic_inverse_cdf(Vec cdf_span, Vec w) { return warp_between_integers(cdf_span, 1.0F / (w + 1.0F)); }

/// A distribution of frequencies that cluster at the harmonics of a pitch.
struct HarmonicBand {
    Vec low;
    Vec high;
    Vec pitch;
    Vec w;
    Vec cdf_start;
    Vec cdf_span;
    bool harmonic;  ///< If not, w is 0 in every lane.

    static HWY_INLINE HarmonicBand between(Vec low, Vec high, Vec pitch, Vec w, bool harmonic) {
        if (!harmonic) return {low, high, pitch, w, low, high - low, false};
        const Vec below = harmonic_cdf(low / pitch, w);
        return {low, high, pitch, w, below, harmonic_cdf(high / pitch, w) - below, true};
    }

    /// The inverse CDF: the frequency at a quantile.
    [[nodiscard]] HWY_INLINE Vec at(Vec quantile) const {
        const Vec position = cdf_start + quantile * cdf_span;
        return harmonic ? clamp(harmonic_inverse_cdf(position, w) * pitch, low, high) : position;
    }

    /// The fraction of the events below a frequency.
    [[nodiscard]] HWY_INLINE Vec cdf_at(Vec speed) const {
        const Vec position = harmonic ? harmonic_cdf(speed / pitch, w) : speed;
        return select(speed >= high, 1.0F, clamp((position - cdf_start) / max(cdf_span, 1e-12F), 0.0F, 1.0F));
    }
};

RUMORE_KERNEL_END
