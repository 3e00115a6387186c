// The 24 dB filter that tunes an oscillator: two equal stages at the pitch.
#pragma once

#include "core/dsp/lone_filter.h"
#include "core/dsp/svf.h"
#include "core/sources/delia/coefficients.h"

RUMORE_KERNEL_BEGIN

/// The sinusoidal steady state of a signal at note-on: a complex amplitude, and the g and k of the filter behind it.
struct SteadyState {
    Vec real = 0.0F;
    Vec imaginary = 0.0F;
    Vec g = 0.0F;
    Vec k = 0.0F;

    [[nodiscard]] HWY_INLINE SteadyState times(Vec x, Vec y = 0.0F) const {
        return {real * x - imaginary * y, real * y + imaginary * x, g, k};
    }
};

class DeliaFilter {
public:
    using Stages = std::array<Svf, 2>;

    /// A narrow filter would take seconds to build up, so it starts as if `input` had always been there. Each
    /// stage narrows the noise's band, which scales its amplitude by `first_gain` and `second_gain`.
    /// Returns the steady state at the output.
    SteadyState start(Mask lanes, const DeliaCoefficients& coeffs, const SteadyState& input, Vec first_gain,
                      Vec second_gain) {
        const SteadyState between = precharge(stages_[0], lanes, coeffs, input.times(coeffs.stage_gain * first_gain));
        return precharge(stages_[1], lanes, coeffs, between.times(coeffs.stage_gain * second_gain));
    }

    /// The gains go before the stages, so that the energy in them stays right while pitch or resonance moves.
    /// `moving` must be set in any tick with new coefficients.
    void render(const DeliaCoefficients& coeffs, bool moving, Mask fresh, Block& block) {
        if (!moving)
            return choose<false>(coeffs, tuning_.held(), {input_gain_.last, 0.0F}, {stage_gain_.last, 0.0F}, block);
        const Line input = input_gain_.to(coeffs.makeup_gain * coeffs.stage_gain, fresh);
        const Line between = stage_gain_.to(coeffs.stage_gain, fresh);
        choose<true>(coeffs, tuning_.to(coeffs.g, coeffs.k, fresh), input, between, block);
    }

    /// The same for a lone voice, in a tick without new coefficients. It reads every `kLanes`th float of `input`, and
    /// writes folded frames. There must be a filter.
    void render_lone(const Tick& tick, const DeliaCoefficients& coeffs, LoneFilter<Stages>& lone, const float* input,
                     Block& row) {
        lone.follow(tick, [&](Stages& probe, Vec x) {
            const SvfSweep sweep = tuning_.held();
            const delia::Filter filter = coeffs.controls.filter;
            const Response kind = filter == delia::Filter::Lowpass    ? Response::Lowpass
                                  : filter == delia::Filter::Bandpass ? Response::Bandpass
                                                                      : Response::Highpass;
            return probe[1].filter(kind, probe[0].filter(kind, x * input_gain_.last, sweep) * stage_gain_.last, sweep);
        });
        lone.run<kLanes>(stages_, input, row.data());
    }

private:
    /// Gives a stage its steady state for a sine, whose low-pass gain is 1 / (1 − r² + jkr) at r times the cutoff.
    static SteadyState precharge(Svf& stage, Mask lanes, const DeliaCoefficients& coeffs, const SteadyState& input) {
        const Vec r = input.g / coeffs.g;
        const Vec x = 1.0F - r * r;
        const Vec y = coeffs.k * r;
        const Vec inverse = 1.0F / (x * x + y * y);
        const SteadyState low = input.times(x * inverse, -y * inverse);
        const SteadyState band = low.times(0.0F, r);
        stage.low_state = select(lanes, low.real, stage.low_state);
        stage.band_state = select(lanes, band.real, stage.band_state);
        if (coeffs.controls.filter == delia::Filter::Lowpass) return low;
        return coeffs.controls.filter == delia::Filter::Highpass ? band.times(0.0F, r) : band;
    }

    template <bool Moving>
    HWY_INLINE void choose(const DeliaCoefficients& coeffs, const SvfSweep& sweep, Line input, const Line& between,
                           Block& block) {
        switch (coeffs.controls.filter) {
        case delia::Filter::Lowpass: return run<Response::Lowpass, Moving>(sweep, input, between, block);
        case delia::Filter::Bandpass: return run<Response::Bandpass, Moving>(sweep, input, between, block);
        case delia::Filter::Highpass: return run<Response::Highpass, Moving>(sweep, input, between, block);
        case delia::Filter::None:
            for (Vec& x : block) x *= input.next();
        }
    }

    /// The second stage works a frame behind the first, so that the processor can pipeline the two.
    template <Response Kind, bool Moving>
    HWY_INLINE void run(SvfSweep sweep, Line input_gain, Line stage_gain, Block& block) {
        Stages stages = stages_;
        const auto first_stage = [&](Vec x) {
            if constexpr (Moving) {
                sweep.next();
                input_gain.next();
                stage_gain.next();
            }
            return stages[0].filter<Kind>(x * input_gain.value, sweep) * stage_gain.value;
        };
        Vec between = first_stage(block[0]);
#pragma GCC unroll 2
        for (int frame = 1; frame < kTick; ++frame) {
            block[frame - 1] = stages[1].filter<Kind>(between, sweep);
            between = first_stage(block[frame]);
        }
        block.back() = stages[1].filter<Kind>(between, sweep);
        stages_ = stages;
    }

    Ramp input_gain_;
    Ramp stage_gain_;
    SvfTuning tuning_;
    Stages stages_;
};

RUMORE_KERNEL_END
