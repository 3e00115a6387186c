// Hides the discontinuity at a switch, whatever was switched: the old sound is continued by linear prediction, and
// fades out while the new one fades in. It adds no latency, and between switches it only keeps a short history.
#pragma once

#include "core/dsp/tick.h"

namespace rumore {

/// Continues a signal past its end, with an all-pole model fitted by Burg's method.
class LinearPredictor {
public:
    static constexpr int kHistory = 256;
    using History = std::array<float, kHistory>;

    void fit(const History& history);
    float next();

private:
    static constexpr int kOrder = 16;

    // Doubles, because the poles of a low note lie very close together. The model is a lattice filter.
    std::array<double, kOrder> reflections_{};
    std::array<double, kOrder> backward_errors_{};
};

class Declicker {
public:
    /// The new sound's gain at the start and the end of a tick.
    struct FadeIn {
        float from = 1;
        float to = 1;
    };

    /// Call before the first tick of the new sound. Returns false if the switch has to share the running fade.
    bool start(float rate);

    [[nodiscard]] bool fading() const { return ticks_left_ > 0; }
    [[nodiscard]] FadeIn fade_in() const {
        return fading() ? FadeIn{gain(ticks_left_), gain(ticks_left_ - 1)} : FadeIn{};
    }

    /// Call on every tick, with `fade_in` already applied. Adds what is left of the old sound.
    void finish_tick(StereoRow& audio) {
        if (fading()) add_prediction(audio);
        history_[oldest_] = audio;
        oldest_ = (oldest_ + 1) % history_.size();
    }

    /// Call when the sound has stopped.
    void clear() { *this = {}; }

private:
    static constexpr float kFadeSeconds = 0.008F;
    /// A stream of switches must neither hold the new sound down for ever nor keep the predictor busy.
    static constexpr int kMostRestarts = 3;

    [[nodiscard]] float gain(int ticks_left) const;
    void add_prediction(StereoRow& audio);

    std::array<StereoRow, LinearPredictor::kHistory / kTick> history_;
    std::size_t oldest_ = 0;
    LinearPredictor left_;
    LinearPredictor right_;
    int ticks_ = 1;
    int ticks_left_ = 0;
    int restarts_ = 0;
};

}  // namespace rumore
