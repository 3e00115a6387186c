// A feedback delay that rings at the cutoff and its harmonics: a string, or with odd harmonics only, a tube.
#pragma once

#include "core/filters/comb_limiter.h"
#include "core/filters/comb_lines.h"
#include "core/filters/comb_tuning.h"
#include "core/filters/controls.h"
#include "core/voice/mix.h"

RUMORE_KERNEL_BEGIN

/// The state for one group of voices.
class Comb {
public:
    void process(const Voices& voices, const FilterControls& controls, Vec damping, bool tube, LinePool& pool,
                 Mix& mix);

    /// Gives back the lines of a voice that has ended.
    void stop(int lane, LinePool& pool) {
        for (CombLines& lines : lines_) lines.stop(lane, pool);
    }

private:
    /// The all-pass's last input and output.
    struct Allpass {
        Vec input;
        Vec output;

        HWY_INLINE Vec next(Vec x, Vec coefficient) {
            output = (coefficient * x + input) - coefficient * output;
            input = x;
            return output;
        }
    };

    struct Loop {
        Allpass allpass;
        Vec lowpass;
        Vec dc;
        CombLimiter limiter;
    };

    /// What both channels share through one tick.
    struct Pass {
        CombTap from;
        Line input;
        Vec hardness;  ///< Of the loop's limiter.
        Mask fresh;
        int head;
        int length;
    };

    void fade_in(const Voices& voices, Mask fresh, Mix& mix);
    int take_lines(const Voices& voices, Mask fresh, bool stereo, LinePool& pool);
    void retune(const Voices& voices, const FilterControls& controls, Vec damping, bool tube, Mask fresh);

    template <bool Moving, bool Short>
    void run(const Pass& pass, int channel, Block& block);

    SkippedTickDetector skipped_ticks_;
    std::array<CombLines, 2> lines_;
    Channels<Loop> loops_;
    CombTuning tuning_;
    Vec period_, resonance_, damping_;  ///< What it is tuned for.
    bool tube_;
    Ramp input_;
    Vec closed_;  ///< From 1 to 0 as the input fades in.
};

RUMORE_KERNEL_END
