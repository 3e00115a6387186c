#pragma once

#include <utility>

#include "core/dsp/gain.h"
#include "core/effects/stereo_svf.h"

RUMORE_KERNEL_BEGIN

/// A Butterworth high-pass of 12 dB an octave. At its lowest setting it fades to a wire, and is then skipped.
class LowCut {
public:
    void process(float hertz, float rate, StereoRow& audio) {
        constexpr float kOffHertz = 20;
        constexpr float kDamping = std::numbers::sqrt2_v<float>;
        const bool on = hertz > kOffHertz;
        const int ticks = std::exchange(started_, true) ? ticks_in(kGlideSeconds, rate) : 0;
        if (ticks == 0 || on == share_.closing()) share_.move_to(on ? 1 : 0, ticks);
        if (share_.closed()) return filter_.clear();
        const float share = share_.advance();
        StereoSvf::Blocks blocks;
        StereoSvf::split(audio, blocks);
        filter_.process({.g = filter_gain(hertz, rate), .k = kDamping, .band = -kDamping * share, .low = -share},
                        blocks);
        StereoSvf::join(blocks, audio);
    }

    void clear() {
        filter_.clear();
        started_ = false;
    }

private:
    StereoSvf filter_;
    Gain share_;
    bool started_ = false;
};

RUMORE_KERNEL_END
