// The transistor ladder of Zavalishin's "The Art of VA Filter Design": four one-pole low-passes in a loop that is
// solved without a delay. The saturator follows the first pole, where a saw's edges are already rounded. Before that
// pole it would alias some 15 dB more.
#pragma once

#include "core/dsp/ramp.h"
#include "core/filters/controls.h"
#include "core/voice/mix.h"

RUMORE_KERNEL_BEGIN

/// The state for one group of voices.
class Ladder {
public:
    /// `make_up` is the drive's gain. It is applied here, before the output is limited.
    void process(const Voices& voices, const FilterControls& controls, Vec make_up, Mix& mix);

private:
    using Poles = std::array<Vec, 4>;

    /// The coefficients through one tick.
    struct Sweep {
        Line gain;      ///< Of one pole for its present input: g / (1 + g).
        Line feedback;  ///< The loop oscillates from 4.
        Line range;     ///< The input at which the saturator is flat.
        Line output;
    };

    template <bool Steep>
    static void run(Sweep sweep, Poles& state, Block& block);
    static void start_oscillating(Mask lanes, Vec range, Poles& poles);

    SkippedTickDetector skipped_ticks_;
    Ramp gain_, feedback_, range_, output_;
    Channels<Poles> channels_;
};

RUMORE_KERNEL_END
