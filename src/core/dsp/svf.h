// The state-variable filter of Zavalishin's "The Art of VA Filter Design", a topology-preserving transform.
#pragma once

#include "core/dsp/maths.h"
#include "core/dsp/ramp.h"

RUMORE_KERNEL_BEGIN

enum class Response : std::uint8_t { Lowpass, Bandpass, Highpass, Notch };

/// The integrator gain g for a cutoff, which is kept below Nyquist.
HWY_INLINE Vec filter_gain(Vec hertz, float rate) { return tan_pi(clamp(hertz * (1 / rate), 1e-7F, 0.49F)); }

/// The coefficients through one tick. The update below is linear in them and never adds energy, so nor does any
/// blend of two sets: the fastest sweep is stable.
struct SvfSweep {
    Line cross;
    Line loss;
    Line direct;
    Line damping;

    HWY_INLINE void next() {
        cross.next();
        loss.next();
        direct.next();
        damping.next();
    }
};

struct SvfTuning {
    Ramp cross;
    Ramp loss;
    Ramp direct;
    Ramp damping;

    /// `k` is 1/Q.
    HWY_INLINE SvfSweep to(Vec g, Vec k, Mask jump) {
        const Vec scaled = (g + g) / (1.0F + g * (g + k));
        return {cross.to(scaled, jump), loss.to(scaled * (g + k), jump), direct.to(scaled * g, jump),
                damping.to(k, jump)};
    }

    /// Stays where the last sweep ended.
    [[nodiscard]] HWY_INLINE SvfSweep held() const {
        return {{cross.last, 0.0F}, {loss.last, 0.0F}, {direct.last, 0.0F}, {damping.last, 0.0F}};
    }
};

struct SvfOutput {
    Vec low;
    Vec band;  ///< Peaks at Q.
};

struct Svf {
    Vec band_state;
    Vec low_state;

    HWY_INLINE void clear(Mask lanes) {
        band_state = except(lanes, band_state);
        low_state = except(lanes, low_state);
    }

    /// Adds small changes to the states, which keeps a narrow filter at a low pitch in tune in single precision.
    /// Each new state is two multiply-adds from the old ones: that latency, not the operation count, sets the speed.
    HWY_INLINE SvfOutput tick(Vec x, const SvfSweep& sweep) {
        const Vec drive = x - low_state;
        const Vec band = sweep.cross.value * drive + (band_state - sweep.loss.value * band_state);
        const Vec low = sweep.direct.value * drive + (low_state + sweep.cross.value * band_state);
        const SvfOutput output{0.5F * (low_state + low), 0.5F * (band_state + band)};
        band_state = band;
        low_state = low;
        return output;
    }

    /// The band-pass peaks at Q here too.
    template <Response Kind>
    HWY_INLINE Vec filter(Vec x, const SvfSweep& sweep) {
        const auto [low, band] = tick(x, sweep);
        if constexpr (Kind == Response::Lowpass) return low;
        if constexpr (Kind == Response::Bandpass) return band;
        if constexpr (Kind == Response::Highpass) return x - sweep.damping.value * band - low;
        return x - sweep.damping.value * band;
    }

    /// For code that is not in a hurry.
    Vec filter(Response kind, Vec x, const SvfSweep& sweep) {
        if (kind == Response::Lowpass) return filter<Response::Lowpass>(x, sweep);
        if (kind == Response::Bandpass) return filter<Response::Bandpass>(x, sweep);
        return kind == Response::Highpass ? filter<Response::Highpass>(x, sweep) : filter<Response::Notch>(x, sweep);
    }
};

RUMORE_KERNEL_END
