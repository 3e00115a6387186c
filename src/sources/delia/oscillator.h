#pragma once

#include "dsp/oversampler.h"
#include "dsp/svf.h"
#include "sources/delia/parameters.h"
#include "sources/strip.h"

RUMORE_KERNEL_BEGIN

/// source → one-pole low-pass → sample-and-hold → quantiser → 24 dB filter at the pitch → saturator
class DeliaOscillator {
public:
    DeliaOscillator(const Scope& scope, int groups);

    [[nodiscard]] bool external(const Settings& settings) const {
        return settings.choice<delia::Feed>(source_) == delia::Feed::External;
    }

    /// `block` holds the external signal, if that is the source, and takes the output.
    void render(const Voices& voices, const Strip::Pass& pass, int oversample, Block& block);

private:
    struct Front {
        WhiteNoise noise;
        Vec smooth;
        Vec held;
        Vec wait;  ///< Frames until the hold's next sample.
    };

    struct State {
        Attendance attendance;
        Front front;
        Vec period;
        Ramp pole;
        Ramp input_gain;
        Ramp stage_gain;
        SvfTuning tuning;
        std::array<Svf, 2> stages;
        Vec saturation;
        Oversampler oversampler;
    };

    /// One tick's controls.
    struct Plan {
        Mask fresh;
        bool external;
        delia::Resample resample;
        delia::Filter filter;
        Vec speed;
        Vec pole;
        Vec period;
        Vec g;
        Vec k;
        Vec make_up;
        Vec peak_power;  ///< Of the filter's resonance at the output, once it has built up.
    };

    Plan plan(const Voices& voices, Vec key, Mask fresh) const;
    void start(const Voices& voices, const Plan& plan, Vec onset, State& state) const;
    template <bool External, delia::Resample Clock>
    void degrade(const Voices& voices, const Plan& plan, State& state, Block& block) const;
    template <bool External>
    void degrade(const Voices& voices, const Plan& plan, State& state, Block& block) const;
    static void filter(const Plan& plan, State& state, Block& block);
    template <class Saturator>
    void saturate(const Voices& voices, Mask fresh, int oversample, State& state, Block& block) const;

    Knob source_, tune_, fine_, tuned_, resample_, resample_time_, bits_, filter_, resonance_, shape_, saturation_;
    PerGroup<State> states_;
};

RUMORE_KERNEL_END
