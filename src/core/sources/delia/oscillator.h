#pragma once

#include "core/sources/delia/filter.h"
#include "core/sources/delia/generator.h"
#include "core/sources/delia/shaper.h"
#include "core/sources/strip.h"
#include "core/voice/watch.h"

RUMORE_KERNEL_BEGIN

/// source → one-pole low-pass → sample-and-hold → quantiser → 24 dB filter at the pitch → saturator
class DeliaOscillator {
public:
    DeliaOscillator(const Scope& scope, int groups);

    [[nodiscard]] bool external(const Settings& settings) const {
        return settings.choice<delia::Feed>(source_) == delia::Feed::External;
    }

    /// `block` and `steady_state` describe the external signal, if that is the source, and take the output. The
    /// signal comes flat, and leaves with its frames folded.
    void render(const Voices& voices, const Strip::Pass& pass, int oversample, Block& block, SteadyState& steady_state);

    /// True if `render_pair` can take this one and `second`: their switches are alike, and there are lanes to spare.
    [[nodiscard]] bool pairs_with(const DeliaOscillator& second, const Voices& voices) const;

    /// The same as rendering each, but their noise and their filters run side by side in one vector.
    void render_pair(DeliaOscillator& second, const Voices& voices, const Strip::Pass& pass, int oversample,
                     StereoBlock& blocks);

private:
    struct Changes {
        Mask fresh;
        bool moving;  ///< There are new coefficients.
    };

    struct State {
        SkippedTickDetector skipped_ticks;
        DeliaCoefficients coeffs;
        DeliaGenerator generator;
        DeliaFilter filter;
        DeliaShaper shaper;
        Vec key;  ///< The source's, when the controls were last read.
        LoneFilter<DeliaFilter::Stages> lone_filter;
    };

    Changes prepare(const Voices& voices, const Strip::Pass& pass, SteadyState& steady_state);
    [[nodiscard]] static bool filters_lone(const Voices& voices, const DeliaCoefficients& coeffs, bool moving) {
        return voices.fold.lone() && !moving && coeffs.controls.filter != delia::Filter::None;
    }
    void saturate(const Voices& voices, int oversample, Block& block);
    [[nodiscard]] bool quantises(const Settings& settings) const { return settings.on(bits_, 24); }
    [[nodiscard]] DeliaControls controls(const Voices& voices, Vec key) const;
    SteadyState start(const Voices& voices, Mask lanes, Vec onset, const SteadyState& input, State& state) const;

    Knob source_, tune_, fine_, tuned_, resample_, resample_time_, bits_, filter_, resonance_, shape_, saturation_;
    Watch<5> knobs_{tune_, fine_, tuned_, resample_time_, resonance_};
    PerGroup<State> states_;
};

RUMORE_KERNEL_END
