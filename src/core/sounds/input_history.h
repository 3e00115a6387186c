#pragma once

#include <span>
#include <vector>

#include "core/dsp/tick.h"

namespace rumore {

/// The last few seconds of the sound card's input, as a ring. It belongs to the audio thread.
class InputHistory {
public:
    static constexpr float kSeconds = 5;

    explicit InputHistory(float rate) : samples_(static_cast<std::size_t>(ticks_in(kSeconds, rate)) * kTick) {}

    /// Call before each tick is rendered.
    void add(const Row& input) {
        std::ranges::copy(input, &samples_[end_]);
        end_ = end_ + kTick == samples_.size() ? 0 : end_ + kTick;
    }

    [[nodiscard]] std::span<const float> samples() const { return samples_; }
    /// The place after the last frame of this tick.
    [[nodiscard]] std::size_t end() const { return end_; }

private:
    std::vector<float> samples_;
    std::size_t end_ = 0;
};

}  // namespace rumore
