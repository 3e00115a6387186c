#pragma once

#include <vector>

#include "core/effects/effect.h"

namespace rumore {

/// A delay line that is read and written a tick at a time, so its delay must be more than a tick and two frames,
/// or a whole number of at least a tick.
class TickLine {
public:
    explicit TickLine(float longest)
        : size_((static_cast<int>(longest) / kTick + 2) * kTick), samples_(size_ + 2 * kTick) {}

    void write(const Row& row) {
        std::ranges::copy(row, &samples_[head_]);
        // The start is repeated after the end, so that no read has to wrap.
        if (head_ < 2 * kTick) std::ranges::copy(row, &samples_[size_ + head_]);
        head_ = head_ + kTick == size_ ? 0 : head_ + kTick;
    }

    /// What was written `delay` frames before the tick that comes next.
    [[nodiscard]] Row read(float delay) const {
        const int whole = static_cast<int>(delay);
        const std::array<float, 4> weights = cubic_weights(delay - static_cast<float>(whole));
        const int start = head_ - whole - 2;
        const float* past = &samples_[start < 0 ? start + size_ : start];
        Row row;
        for (int frame = 0; frame < kTick; ++frame) {
            row[frame] = weights[3] * past[frame] + weights[2] * past[frame + 1] + weights[1] * past[frame + 2] +
                         weights[0] * past[frame + 3];
        }
        return row;
    }

    void clear() { std::ranges::fill(samples_, 0.0F); }

private:
    int size_;
    std::vector<float> samples_;
    int head_ = 0;
};

}  // namespace rumore
