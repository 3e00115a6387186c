#pragma once

#include <utility>

#include "core/dsp/tick.h"

namespace rumore::modulation {

/// The level of the sound card's input, from 0 to 1.
class Follower {
public:
    float advance(const Tick& tick) {
        // The fall is slow enough that a bass note's cycles do not show.
        constexpr float kRiseSeconds = 0.002F;
        constexpr float kFallSeconds = 0.1F;
        // A level that was not followed for a while is stale.
        if (std::exchange(last_tick_, tick.number) + 1 < tick.number) peak_ = level_ = 0;
        const auto decay = [&](float seconds) { return std::exp(-kTick / (seconds * tick.rate)); };
        peak_ *= decay(kFallSeconds);
        for (const float sample : tick.input) peak_ = std::max(peak_, std::min(std::abs(sample), 1.0F));
        level_ = peak_ + (level_ - peak_) * decay(kRiseSeconds);
        return level_;
    }

private:
    std::uint64_t last_tick_ = 0;
    float peak_ = 0;
    float level_ = 0;
};

}  // namespace rumore::modulation
