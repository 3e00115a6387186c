#pragma once

#include "core/dsp/tick.h"

namespace rumore {

/// A look-ahead limiter for sample peaks and true peaks. Its gain falls along a smooth curve, and is down by the time
/// that a peak comes out, so it adds no tick of its own.
class Limiter {
public:
    static constexpr int kDelayTicks = 2;

    explicit Limiter(float rate);

    /// Takes a tick with a finite peak, and leaves the one from kDelayTicks before.
    void process(StereoRow& audio, float peak);

private:
    static constexpr int kDelay = kDelayTicks * kTick;
    /// The look-ahead is shared between the true-peak interpolator and the gain's smoothing.
    static constexpr int kPeakTaps = 12;
    static constexpr int kSmoothingTaps = kDelay - kPeakTaps / 2 + 1;

    /// The last kDelay frames of a signal, then the new tick.
    using Window = std::array<float, kDelay + kTick>;

    [[nodiscard]] Row peaks() const;
    void hold(const Row& peaks);
    [[nodiscard]] Row smoothed_gain() const;

    int hold_frames_;
    float recovery_;
    float hold_margin_;
    std::array<std::array<float, kPeakTaps>, 3> interpolators_{};  ///< For ¼, ½ and ¾ of a frame.
    std::array<float, kSmoothingTaps> smoothing_{};
    std::array<Window, 2> sides_{};
    Window gains_{};  ///< Before smoothing.
    int held_ = 0;
    float last_peak_ = 0;
};

}  // namespace rumore
