// The 24 dB filter that tunes an oscillator: two equal stages at the pitch.
#pragma once

#include "core/dsp/svf.h"
#include "core/sources/delia/plan.h"

RUMORE_KERNEL_BEGIN

/// The nearly sinusoidal part of a signal as a note starts: a complex amplitude, and the filter that gave it.
struct Ringing {
    Vec real = 0.0F;
    Vec imaginary = 0.0F;
    Vec g = 0.0F;
    Vec k = 0.0F;

    [[nodiscard]] HWY_INLINE Ringing times(Vec x, Vec y = 0.0F) const {
        return {real * x - imaginary * y, real * y + imaginary * x, g, k};
    }
};

class DeliaFilter {
public:
    /// A narrow filter would take seconds to build up, so it starts as if `input` had always been there. Narrowing
    /// noise loses part of it in each stage: `first_share` and `second_share` of its amplitude remain.
    /// Returns the ringing at the output.
    Ringing start(Mask lanes, const DeliaPlan& plan, const Ringing& input, Vec first_share, Vec second_share) {
        const Ringing between = charge(stages_[0], lanes, plan, input.times(plan.stage_gain * first_share));
        return charge(stages_[1], lanes, plan, between.times(plan.stage_gain * second_share));
    }

    /// The gains go before the stages, so that the energy in them stays right while pitch or resonance moves.
    /// `Moving` must be set in any tick with a new plan.
    template <bool Moving>
    void render(const DeliaPlan& plan, Mask fresh, Block& block) {
        Line input = input_gain_.to(plan.make_up * plan.stage_gain, fresh);
        const Line between = stage_gain_.to(plan.stage_gain, fresh);
        const SvfSweep sweep = tuning_.to(plan.g, plan.k, fresh);
        switch (plan.controls.filter) {
        case delia::Filter::Lowpass: return run<Response::Lowpass, Moving>(sweep, input, between, block);
        case delia::Filter::Bandpass: return run<Response::Bandpass, Moving>(sweep, input, between, block);
        case delia::Filter::Highpass: return run<Response::Highpass, Moving>(sweep, input, between, block);
        case delia::Filter::None:
            for (Vec& x : block) x *= input.next();
        }
    }

private:
    /// Gives a stage its steady state for a sine, whose low-pass gain is 1 / (1 − r² + jkr) at r times the cutoff.
    static Ringing charge(Svf& stage, Mask lanes, const DeliaPlan& plan, const Ringing& input) {
        const Vec r = input.g / plan.g;
        const Vec x = 1.0F - r * r;
        const Vec y = plan.k * r;
        const Vec inverse = 1.0F / (x * x + y * y);
        const Ringing low = input.times(x * inverse, -y * inverse);
        const Ringing band = low.times(0.0F, r);
        stage.low_state = select(lanes, low.real, stage.low_state);
        stage.band_state = select(lanes, band.real, stage.band_state);
        if (plan.controls.filter == delia::Filter::Lowpass) return low;
        return plan.controls.filter == delia::Filter::Highpass ? band.times(0.0F, r) : band;
    }

    /// The second stage works a frame behind the first, so that neither waits for the other.
    template <Response Kind, bool Moving>
    HWY_INLINE void run(SvfSweep sweep, Line input_gain, Line stage_gain, Block& block) {
        std::array<Svf, 2> stages = stages_;
        const auto first_stage = [&](Vec x) {
            if constexpr (Moving) {
                sweep.next();
                input_gain.next();
                stage_gain.next();
            }
            return stages[0].filter<Kind>(x * input_gain.value, sweep) * stage_gain.value;
        };
        Vec between = first_stage(block[0]);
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
    std::array<Svf, 2> stages_;
};

RUMORE_KERNEL_END
