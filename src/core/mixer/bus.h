#pragma once

#include <utility>

#include "core/dsp/gain.h"

namespace rumore {

/// A tick of planar stereo that signals are summed on. It knows when it is silent, so that what follows can be skipped.
class Bus {
public:
    void clear() {
        if (std::exchange(active_, false)) audio_ = {};
    }

    /// Adds a signal, and moves its gain on by a tick.
    void add(const StereoRow& audio, Gain& gain) {
        const float from = gain.value();
        add_scaled(write(), audio, from, gain.advance());
    }

    void add(const StereoRow& audio) { rumore::add(write(), audio); }

    /// Adds a signal with a steady gain for each side.
    void add(const StereoRow& audio, float left, float right) {
        StereoRow& sum = write();
        for (int frame = 0; frame < kTick; frame += 4) {
            store_quad(&sum.left[frame], load_quad(&sum.left[frame]) + left * load_quad(&audio.left[frame]));
            store_quad(&sum.right[frame], load_quad(&sum.right[frame]) + right * load_quad(&audio.right[frame]));
        }
    }

    StereoRow& write() {
        active_ = true;
        return audio_;
    }

    [[nodiscard]] const StereoRow& audio() const { return audio_; }
    [[nodiscard]] bool active() const { return active_; }

private:
    StereoRow audio_;
    bool active_ = false;
};

}  // namespace rumore
