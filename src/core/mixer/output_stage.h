#pragma once

#include "core/dsp/gain.h"
#include "core/mixer/limiter.h"

namespace rumore {

/// One stereo pair's volume, DC block and limiter. What comes out is two ticks late, finite, and within ±1.
class OutputStage {
public:
    explicit OutputStage(float rate) : rate_(rate), leak_(2 * kPi * kDcHertz / rate), limiter_(rate) {}

    void set_gain(float gain) { gain_.move_to(gain, quiet() ? 0 : ticks_in(kGlideSeconds, rate_)); }

    /// Returns false if the signal was not finite, and was muted.
    bool process(StereoRow& audio) {
        gain_.apply(audio);
        block_dc(audio);
        float peak = peak_of(audio);
        const bool healthy = peak < kRunaway;
        if (!healthy) {
            audio = {};
            peak = left_dc_ = right_dc_ = 0;
        }
        limiter_.process(audio, peak);
        quiet_ticks_ = peak < kInaudible ? std::min(quiet_ticks_ + 1, kTicksToEmpty) : 0;
        return healthy;
    }

    [[nodiscard]] bool quiet() const { return quiet_ticks_ == kTicksToEmpty; }

private:
    static constexpr int kTicksToEmpty = Limiter::kDelayTicks + 1;
    static constexpr float kDcHertz = 4;
    static constexpr float kInaudible = 1e-5F;

    void block_dc(StereoRow& audio) {
        const float kept = 1 - leak_;
        // Scaling by the mean of 1 and the pole makes the pass band's gain exactly 1.
        const float trim = 1 - leak_ / 2;
        float left = left_dc_;
        float right = right_dc_;
        for (int frame = 0; frame < kTick; ++frame) {
            const float left_in = audio.left[frame];
            const float right_in = audio.right[frame];
            audio.left[frame] = (left_in - left) * trim;
            audio.right[frame] = (right_in - right) * trim;
            left = left * kept + left_in * leak_;
            right = right * kept + right_in * leak_;
        }
        // Silence is to be exactly 0, and soon.
        left_dc_ = std::abs(left) < 1e-9F ? 0 : left;
        right_dc_ = std::abs(right) < 1e-9F ? 0 : right;
    }

    float rate_;
    float leak_;
    Gain gain_;
    float left_dc_ = 0;
    float right_dc_ = 0;
    Limiter limiter_;
    int quiet_ticks_ = kTicksToEmpty;
};

}  // namespace rumore
