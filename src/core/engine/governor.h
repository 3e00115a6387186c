#pragma once

#include <algorithm>
#include <utility>

namespace rumore {

/// Decides how much the engine may play, from how near each buffer came to its deadline.
class Governor {
public:
    explicit Governor(int voices) : budget_(voices), allowed_(static_cast<float>(voices)) {}

    void report(float load, float seconds, int sounding) {
        // One late buffer is the system's doing, and shedding would not have helped.
        const float sustained = std::min(load, std::exchange(last_load_, load));
        load_ += (std::min(sustained, 2.0F) - load_) * std::min(seconds / kSmoothingSeconds, 1.0F);
        pause_ = std::max(pause_ - seconds, 0.0F);
        if (load_ > kTooHigh && sustained > kTooHigh && pause_ == 0) {
            const float share = std::max(kAim / sustained, 0.5F);
            allowed_ = std::max(std::min(allowed_, static_cast<float>(sounding)) * share, 1.0F);
            thinning_ = std::max(thinning_ * share, 0.02F);
            pause_ = kPauseSeconds;
        } else if (load_ < kAim) {
            const float growth = 1 + seconds * (load_ < kAim / 2 ? 4.0F : 0.5F);
            allowed_ = std::min(allowed_ * growth, static_cast<float>(budget_));
            thinning_ = std::min(thinning_ * growth, 1.0F);
        }
    }

    void reset() { *this = Governor(budget_); }

    [[nodiscard]] int voices() const { return static_cast<int>(allowed_); }
    [[nodiscard]] float thinning() const { return thinning_; }

private:
    static constexpr float kTooHigh = 0.85F;
    static constexpr float kAim = 0.7F;
    static constexpr float kSmoothingSeconds = 0.01F;
    /// Long enough for shed voices to fade, and for the saving to show.
    static constexpr float kPauseSeconds = 0.02F;

    int budget_;
    float allowed_;
    float thinning_ = 1;
    float load_ = 0;
    float last_load_ = 0;
    float pause_ = 0;
};

}  // namespace rumore
