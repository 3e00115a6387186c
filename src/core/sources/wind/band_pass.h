// A two-pole band-pass that peaks at unity. It is the trapezoidal state-variable filter with its states scaled to stay
// as large as the input at any width. The plain one stores 1/Q times the input's low end in a wide band, and releases
// that as a burst when the band narrows.
#pragma once

#include "core/dsp/svf.h"

RUMORE_KERNEL_BEGIN

/// The coefficients through one tick.
struct BandPassSweep {
    Line input;
    Line band_from_drive;
    Line band_loss;
    Line low_from_drive;
    Line low_from_band;
    bool moving;
};

struct BandPassTuning {
    Ramp input, band_from_drive, band_loss, low_from_drive, low_from_band;
    Vec last_centre, last_octaves;
    BandPassSweep sweep;

    /// Sets `sweep` for a tick. The centre and the lower edge are exact. The upper edge comes closer near Nyquist.
    HWY_INLINE void move_to(Vec centre, Vec octaves, float rate, Mask jump) {
        const Mask moved = (centre != last_centre) | (octaves != last_octaves);
        if (!sweep.moving && !any(moved | jump)) return;
        last_centre = centre;
        last_octaves = octaves;
        const Vec half_width = exp2(0.5F * octaves);
        const Vec g = filter_gain(centre, rate);
        const Vec ratio = max(g / filter_gain(centre / half_width, rate), half_width);
        const Vec damping = ratio - 1.0F / ratio;
        const Vec scale = max(damping, 1.0F);
        const Vec step = 2.0F * g / (1.0F + g * (g + damping));
        sweep = {input.to(min(damping, 1.0F), jump),       band_from_drive.to(step * scale, jump),
                 band_loss.to(step * (g + damping), jump), low_from_drive.to(step * g, jump),
                 low_from_band.to(step / scale, jump),     any(moved & ~jump)};
    }
};

struct BandPass {
    Vec band_state;
    Vec low_state;

    /// Filters `input(sample)` in place of each sample.
    template <class Input>
    HWY_INLINE void apply(const BandPassSweep& sweep, Mask fresh, Block& block, const Input& input) {
        if (sweep.moving) {
            run<true>(sweep, fresh, block, input);
        } else {
            run<false>(sweep, fresh, block, input);
        }
    }

    template <bool Moving, class Input>
    HWY_INLINE void run(BandPassSweep sweep, Mask fresh, Block& block, const Input& input) {
        BandPass local{except(fresh, band_state), except(fresh, low_state)};
        for (Vec& x : block) x = local.step<Moving>(sweep, input(x));
        *this = local;
    }

    template <bool Moving>
    HWY_INLINE Vec step(BandPassSweep& sweep, Vec x) {
        const Vec band = band_state;
        const Vec drive = sweep.input.next<Moving>() * x - low_state;
        band_state = (band - sweep.band_loss.next<Moving>() * band) + sweep.band_from_drive.next<Moving>() * drive;
        low_state =
            (low_state + sweep.low_from_band.next<Moving>() * band) + sweep.low_from_drive.next<Moving>() * drive;
        return 0.5F * (band + band_state);
    }
};

RUMORE_KERNEL_END
