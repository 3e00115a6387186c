// The low-pass, band-pass, high-pass and notch: one or two state-variable sections.
#pragma once

#include "core/dsp/lone_filter.h"
#include "core/dsp/svf.h"
#include "core/filters/controls.h"
#include "core/voice/mix.h"

RUMORE_KERNEL_BEGIN

/// The state for one group of voices.
class StateVariableFilter {
public:
    void process(const Voices& voices, const FilterControls& controls, Response response, Mix& mix) {
        const Mask fresh = skipped_ticks_.fresh(voices);
        const int channels = channels_.use(mix.channels == 2, voices);
        if (channels == 2) mix.widen();

        const bool steep = controls.steep;
        const bool moving =
            voices.stirred || any(fresh | (controls.hertz != hertz_) | (controls.resonance != resonance_));
        const Sweeps sweeps =
            moving ? tune(controls, voices.tick.rate, fresh) : Sweeps{tunings_[0].held(), tunings_[1].held()};
        if (voices.fold.lone() && !moving && !controls.driven) return run_lone(voices, response, steep, sweeps, mix);
        mix.lay_out(Fold());
        for (int channel = 0; channel < channels; ++channel) {
            Stages& stages = channels_[channel];
            stages[0].clear(steep ? fresh : every_lane());
            stages[1].clear(fresh);
            Block& block = mix.blocks[channel];
            switch (response) {
            case Response::Lowpass: run<Response::Lowpass>(controls, moving, sweeps, stages, block); break;
            case Response::Bandpass: run<Response::Bandpass>(controls, moving, sweeps, stages, block); break;
            case Response::Highpass: run<Response::Highpass>(controls, moving, sweeps, stages, block); break;
            case Response::Notch: run<Response::Notch>(controls, moving, sweeps, stages, block); break;
            }
        }
    }

private:
    /// 1/Q of the Butterworth sections.
    static constexpr float kGentleDamping = std::numbers::sqrt2_v<float>;
    static constexpr std::array kSteepDamping{1.847759F, 0.765367F};

    using Stages = std::array<Svf, 2>;
    using Sweeps = std::array<SvfSweep, 2>;

    HWY_INLINE Sweeps tune(const FilterControls& controls, float rate, Mask fresh) {
        hertz_ = controls.hertz;
        resonance_ = controls.resonance;
        const Vec g = filter_gain(controls.hertz, rate);
        // Full resonance takes the gain at the cutoff from −3 dB to 24 dB.
        const Vec sharpening = exp2(controls.resonance * -4.4866F);
        return {tunings_[0].to(g, kSteepDamping[0], fresh),
                tunings_[1].to(g, sharpening * (controls.steep ? kSteepDamping[1] : kGentleDamping), fresh)};
    }

    void run_lone(const Voices& voices, Response response, bool steep, const Sweeps& sweeps, Mix& mix) {
        lone_.follow(voices.tick, [&](Stages& probe, Vec x) {
            const auto through = [&](int stage, Vec y) {
                const SvfSweep& sweep = sweeps[stage];
                return probe[stage].filter(response, response == Response::Bandpass ? y * sweep.damping.value : y,
                                           sweep);
            };
            return through(1, steep ? through(0, x) : x);
        });
        mix.lay_out(voices.fold);
        for (int channel = 0; channel < mix.channels; ++channel)
            lone_.run(channels_[channel], floats_of(mix.blocks[channel]), mix.blocks[channel].data());
    }

    template <Response Kind>
    static void run(const FilterControls& controls, bool moving, const Sweeps& sweeps, Stages& stages, Block& block) {
        if (controls.driven) return run_driven<Kind>(controls, sweeps, stages, block);
        if (controls.steep && moving) return run_steep<Kind, true>(sweeps, stages, block);
        if (controls.steep) return run_steep<Kind, false>(sweeps, stages, block);
        // One stage waits on its own feedback, which leaves time for the ramps.
        run_one<Kind>(sweeps[1], stages[1], block);
    }

    template <Response Kind>
    static void run_one(SvfSweep sweep, Svf& state, Block& block) {
        Svf stage = state;
        for (Vec& x : block) x = step<Kind>(x, sweep, stage);
        state = stage;
    }

    /// The second stage works a frame behind the first, so that neither waits for the other.
    template <Response Kind, bool Moving>
    static HWY_INLINE void run_steep(Sweeps sweeps, Stages& state, Block& block) {
        Stages stages = state;
        Vec between = step<Kind, Moving>(block[0], sweeps[0], stages[0]);
        for (int frame = 1; frame < kTick; ++frame) {
            block[frame - 1] = step<Kind, Moving>(between, sweeps[1], stages[1]);
            between = step<Kind, Moving>(block[frame], sweeps[0], stages[0]);
        }
        block.back() = step<Kind, Moving>(between, sweeps[1], stages[1]);
        state = stages;
    }

    /// The resonant stage loses more the louder it rings. That only ever takes energy away, so it stays stable.
    template <Response Kind>
    static void run_driven(const FilterControls& controls, const Sweeps& sweeps, Stages& stages, Block& block) {
        if (controls.steep) run_one<Kind>(sweeps[0], stages[0], block);
        SvfSweep sweep = sweeps[1];
        Svf stage = stages[1];
        const Vec loss = 0.5F * square(controls.hardness) * sweep.cross.value;
        for (Vec& x : block) {
            x = step<Kind>(x, sweep, stage);
            stage.band_state *= max(1.0F - loss * square(stage.band_state), 0.25F);
        }
        stages[1] = stage;
    }

    template <Response Kind, bool Moving = true>
    static HWY_INLINE Vec step(Vec x, SvfSweep& sweep, Svf& stage) {
        if constexpr (Moving) sweep.next();
        return stage.filter<Kind>(Kind == Response::Bandpass ? x * sweep.damping.value : x, sweep);
    }

    SkippedTickDetector skipped_ticks_;
    Vec hertz_, resonance_;  ///< What the tunings were made for.
    std::array<SvfTuning, 2> tunings_;
    Channels<Stages> channels_;
    LoneFilter<Stages> lone_;
};

RUMORE_KERNEL_END
