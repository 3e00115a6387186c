#pragma once

#include <span>
#include <vector>

#include "core/effects/cubic_weights.h"

RUMORE_KERNEL_BEGIN

/// A long stereo delay line, read a run of frames at a time. A run must be two frames shorter than the delay.
class EchoLine {
public:
    struct Frame {
        float left;
        float right;
    };

    explicit EchoLine(int frames) : frames_(frames) {}

    [[nodiscard]] bool empty() const { return filled_ == 0; }
    void clear() { filled_ = 0; }

    /// Reads the frames that come next. The delay grows by `slide` before each.
    void read(double delay, double slide, std::span<Frame> run) const {
        const int count = static_cast<int>(run.size());
        const int oldest = static_cast<int>(delay) + 2;
        const int start = head_ >= oldest ? head_ - oldest : head_ - oldest + size();
        if (slide == 0 && count == kTick && oldest <= filled_ && start + kTick + 3 <= size())
            return read_steady(start, static_cast<float>(delay - std::floor(delay)), run);
        for (int frame = 0; frame < count; ++frame) run[frame] = read_one(delay + slide * (frame + 1) - frame);
    }

    void write(std::span<const Frame> run) {
        const int count = static_cast<int>(run.size());
        const int before_end = std::min(count, size() - head_);
        std::ranges::copy(run.first(before_end), frames_.begin() + head_);
        std::ranges::copy(run.subspan(before_end), frames_.begin());
        head_ = (head_ + count) % size();
        filled_ = std::min(filled_ + count, size());
    }

private:
    [[nodiscard]] int size() const { return static_cast<int>(frames_.size()); }

    /// Both sides of several frames are in the lanes.
    void read_steady(int start, float fraction, std::span<Frame> run) const {
        const std::array<float, 4> weights = cubic_weights(fraction);
        const auto* const past = reinterpret_cast<const float*>(&frames_[start]);
        for (int sample = 0; sample < 2 * kTick; sample += kLanes) {
            const float* const at = past + sample;
            store(reinterpret_cast<float*>(run.data()) + sample, weights[3] * load(at) + weights[2] * load(at + 2) +
                                                                     weights[1] * load(at + 4) +
                                                                     weights[0] * load(at + 6));
        }
    }

    [[nodiscard]] Frame read_one(double delay) const {
        const int whole = static_cast<int>(delay);
        const std::array<float, 4> weights = cubic_weights(static_cast<float>(delay - whole));
        Frame sum{};
        for (int tap = 0; tap < 4; ++tap) {
            const int age = whole - 1 + tap;
            if (age > filled_) break;
            const Frame& past = frames_[age > head_ ? head_ - age + size() : head_ - age];
            sum.left += weights[tap] * past.left;
            sum.right += weights[tap] * past.right;
        }
        return sum;
    }

    std::vector<Frame> frames_;
    int head_ = 0;
    int filled_ = 0;  ///< Anything older reads as silence, so that clearing takes no time.
};

RUMORE_KERNEL_END
