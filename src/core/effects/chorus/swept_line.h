#pragma once

#include <vector>

#include "core/dsp/maths.h"
#include "core/effects/cubic_weights.h"

RUMORE_KERNEL_BEGIN

/// A delay line that is read and written a vector of consecutive frames at a time, with its own delay for each frame.
class SweptLine {
public:
    /// A reading must end before the vector that is about to be written, even the widest.
    static constexpr float kShortest = 18;

    explicit SweptLine(float longest)
        : size_(std::bit_ceil(static_cast<std::uint32_t>(longest) + 2 * kTick)), samples_(size_ + kTick) {}

    /// What was written `delay` frames before the frames that come next, by Catmull-Rom interpolation.
    [[nodiscard]] HWY_INLINE Vec read(Vec delay) const {
        const Vec position = lane_numbers() - delay;
        const Vec whole = floor(position);
        const std::array<Vec, 4> weights = cubic_weights(position - whole);
        const Bits index = (to_int(whole) + (head_ - 1)) & (size_ - 1);
        const float* const past = samples_.data();
        return (weights[0] * gather(past, index) + weights[1] * gather(past + 1, index)) +
               (weights[2] * gather(past + 2, index) + weights[3] * gather(past + 3, index));
    }

    HWY_INLINE void write(Vec frames) {
        store(&samples_[head_], frames);
        // The start is repeated after the end, so that no reading has to wrap.
        if (head_ < kTick) store(&samples_[size_ + head_], frames);
        head_ = (head_ + kLanes) & (size_ - 1);
    }

    void clear() { std::ranges::fill(samples_, 0.0F); }

private:
    std::uint32_t size_;
    std::vector<float> samples_;
    std::uint32_t head_ = 0;
};

RUMORE_KERNEL_END
