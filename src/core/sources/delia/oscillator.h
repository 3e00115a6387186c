#pragma once

#include "core/sources/delia/filter.h"
#include "core/sources/delia/front.h"
#include "core/sources/delia/shaper.h"
#include "core/sources/strip.h"

RUMORE_KERNEL_BEGIN

/// source → one-pole low-pass → sample-and-hold → quantiser → 24 dB filter at the pitch → saturator
class DeliaOscillator {
public:
    DeliaOscillator(const Scope& scope, int groups);

    [[nodiscard]] bool external(const Settings& settings) const {
        return settings.choice<delia::Feed>(source_) == delia::Feed::External;
    }

    /// `block` and `ringing` describe the external signal, if that is the source, and take the output.
    void render(const Voices& voices, const Strip::Pass& pass, int oversample, Block& block, Ringing& ringing);

private:
    struct State {
        Attendance attendance;
        DeliaPlan plan;
        DeliaFront front;
        DeliaFilter filter;
        DeliaShaper shaper;
    };

    [[nodiscard]] DeliaControls controls(const Voices& voices, Vec key) const;
    Ringing start(const Voices& voices, Mask lanes, Vec onset, const Ringing& input, State& state) const;

    Knob source_, tune_, fine_, tuned_, resample_, resample_time_, bits_, filter_, resonance_, shape_, saturation_;
    PerGroup<State> states_;
};

RUMORE_KERNEL_END
