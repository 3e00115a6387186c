#pragma once

#include <utility>

#include "core/dsp/tick.h"

namespace rumore {

/// Looks one tick ahead, so that its gain can be down in a straight line by the time a peak comes.
class Limiter {
public:
    explicit Limiter(float rate) : hold_ticks_(ticks_in(0.03F, rate)), recovery_(std::exp2(kTick / (0.1F * rate))) {}

    /// Takes a tick with a finite peak, and leaves the one before it.
    void process(StereoRow& audio, float peak) {
        const float allowed = peak > kCeiling ? kCeiling / peak : 1;
        const float limit = std::min(allowed, std::exchange(last_allowed_, allowed));
        // Holding keeps the gain still between the crests of a low note.
        held_ = limit < gain_ * 1.01F && limit < 1 ? hold_ticks_ : std::max(held_ - 1, 0);
        const float from = gain_;
        gain_ = std::min(limit, held_ > 0 ? gain_ : gain_ * recovery_);
        std::swap(audio, waiting_);
        scale(audio, from, gain_);
    }

private:
    static constexpr float kCeiling = 0.98F;

    int hold_ticks_;
    float recovery_;
    int held_ = 0;
    float gain_ = 1;
    float last_allowed_ = 1;
    StereoRow waiting_;
};

}  // namespace rumore
