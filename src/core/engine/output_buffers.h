#pragma once

#include <array>
#include <span>

#include "rumore/events.h"

namespace rumore {

/// Where output goes: frame `n` of channel `c` is `channels[c][n * stride]`. There are two channels for each pair.
struct OutputBuffers {
    std::span<float* const> channels;
    std::size_t stride = 1;
};

/// The channels of one buffer that interleaves so many stereo pairs.
class InterleavedBuffers {
public:
    InterleavedBuffers(float* samples, int pairs) : count_(2 * static_cast<std::size_t>(pairs)) {
        for (std::size_t channel = 0; channel < count_; ++channel) channels_[channel] = samples + channel;
    }

    [[nodiscard]] OutputBuffers buffers() const { return {{channels_.data(), count_}, count_}; }

private:
    std::array<float*, 2 * kOutputs> channels_{};
    std::size_t count_;
};

}  // namespace rumore
