#include "core/sounds/mixdown.h"

#include <algorithm>
#include <cmath>

namespace rumore {

std::span<float> Mixdown::mix(std::span<float> interleaved) {
    // Beyond this a sample is a fault, and sums of it could overflow.
    constexpr float kLargest = 1e12F;
    for (float& sample : interleaved) {
        if (std::abs(sample) < kLargest) continue;
        sample = 0;
        ++non_finite_;
    }
    const std::span<float> mono = interleaved.first(interleaved.size() / channels_);
    for (std::size_t frame = 0; frame < mono.size(); ++frame) {
        const double first = interleaved[frame * channels_];
        double mean = 0;
        for (const float sample : interleaved.subspan(frame * channels_, used_)) mean += sample;
        mean /= static_cast<double>(used_);
        first_energy_ += first * first;
        energy_ += mean * mean;
        mono[frame] = static_cast<float>(mean);
        peak_ = std::max(peak_, std::abs(mono[frame]));
    }
    return mono;
}

}  // namespace rumore
