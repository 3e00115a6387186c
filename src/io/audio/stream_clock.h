#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

namespace rumore {

/// Finds when frame 0 was due, from when buffers are asked for. They come late but never early, so the earliest counts.
class StreamClock {
public:
    explicit StreamClock(double now) : origin_(now) {}

    /// Before a stream starts. A buffer more than `tolerance` seconds late has emptied the device.
    void restart(double tolerance) {
        tolerance_ = tolerance;
        settling_ = true;
    }

    /// Audio thread. `played` is the time that the frames before this buffer take. Returns false for a dropout.
    bool observe(double now, double played) {
        const double late = now - played - origin_.load(std::memory_order_relaxed);
        const bool missed = late > tolerance_;
        const bool first = std::exchange(settling_, false);
        least_late_ = std::min(least_late_, late);
        if (first || missed || late < -kSlack) {
            shift(late, now);
        } else if (now > window_end_) {
            shift(least_late_ > kSlack ? least_late_ : 0, now);
        }
        return first || !missed;
    }

    /// Any thread.
    [[nodiscard]] double origin() const { return origin_.load(std::memory_order_relaxed); }

private:
    /// Smaller drifts are left alone, so that the distance between two time tags is kept to the sample.
    static constexpr double kSlack = 0.0005;

    void shift(double by, double now) {
        origin_.store(origin() + by, std::memory_order_relaxed);
        least_late_ = HUGE_VAL;
        window_end_ = now + 0.5;
    }

    std::atomic<double> origin_;
    double tolerance_ = 0;
    double least_late_ = HUGE_VAL;
    double window_end_ = 0;
    bool settling_ = true;
};

}  // namespace rumore
