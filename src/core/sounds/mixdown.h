#pragma once

#include <span>

namespace rumore {

/// Averages a file's channels into one, a piece at a time, and notes what is wrong with the samples.
class Mixdown {
public:
    /// Only the first `used` of the channels are heard.
    Mixdown(std::size_t channels, std::size_t used) : channels_(channels), used_(used) {}

    /// Works in place. Samples that are not finite count as 0.
    std::span<float> mix(std::span<float> interleaved);

    [[nodiscard]] std::size_t non_finite() const { return non_finite_; }
    [[nodiscard]] float peak() const { return peak_; }
    /// True if the mix is 20 dB below the first channel's share of it, as when one side of a stereo file is inverted.
    [[nodiscard]] bool cancels() const { return 100 * static_cast<double>(used_ * used_) * energy_ < first_energy_; }

private:
    std::size_t channels_;
    std::size_t used_;
    std::size_t non_finite_ = 0;
    float peak_ = 0;
    double energy_ = 0;
    double first_energy_ = 0;
};

}  // namespace rumore
