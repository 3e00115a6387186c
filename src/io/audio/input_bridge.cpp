#include "io/audio/input_bridge.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

namespace rumore {

InputBridge::InputBridge(const Side& output, std::size_t queue)
    : output_(output), queue_(queue), kernel_(kPhases + 1), ring_(kRingSize), frames_to_skip_(queue) {
    constexpr double kHalf = kTaps / 2.0;
    for (std::size_t phase = 0; phase <= kPhases; ++phase) {
        auto& taps = kernel_[phase];
        for (std::size_t tap = 0; tap < kTaps; ++tap) {
            const double x =
                std::numbers::pi * (static_cast<double>(tap) + 1 - kHalf - static_cast<double>(phase) / kPhases);
            const double blackman = 0.42 + 0.5 * std::cos(x / kHalf) + 0.08 * std::cos(2 * x / kHalf);
            taps[tap] = static_cast<float>(x == 0 ? 1 : blackman * std::sin(x) / x);
        }
        const float gain = std::accumulate(taps.begin(), taps.end(), 0.0F);
        for (float& tap : taps) tap /= gain;
    }
}

void InputBridge::connect(const Side& input) {
    // Each side needs one buffer, and is allowed to be one buffer off its time. The millisecond is for the controller.
    const auto allowance = [](const Side& side) {
        return 2.0 * static_cast<double>(side.buffer) / side.rate + side.jitter;
    };
    const double wanted = allowance(input) + allowance(output_) + static_cast<double>(kTaps) / input.rate + 0.001;
    delay_ = std::min(wanted, kRingSize / 3.0 / input.rate);
    input_rate_ = input.rate;
    for (std::atomic<float>& sample : ring_) sample.store(0, std::memory_order_relaxed);
}

void InputBridge::write(const float* samples, std::size_t frames, double now) noexcept {
    const std::uint64_t start = written_;
    for (std::size_t frame = 0; frame < frames; ++frame) {
        const float sample = std::isfinite(samples[frame]) ? samples[frame] : 0;
        ring_[(start + frame) % kRingSize].store(sample, std::memory_order_relaxed);
    }
    written_ = start + frames;
    origin_ = now - static_cast<double>(start + frames) / input_rate_;
}

void InputBridge::restart() noexcept {
    reading_ = false;
    frames_to_skip_ = queue_;
}

bool InputBridge::read(float* samples, std::size_t frames, double now) noexcept {
    std::fill_n(samples, frames, 0.0F);
    // A device that starts asks for its whole queue at once, and those calls say nothing about its clock.
    if (frames_to_skip_ > 0) {
        frames_to_skip_ -= std::min(frames, frames_to_skip_);
        return true;
    }
    const double rate = input_rate_;
    if (rate == 0) return true;
    const double delay = delay_;
    const double target = (now - origin_ - delay) * rate;
    if (!reading_) {
        position_ = target;
        smooth_lag_ = 0;
    }
    const double lag = (target - position_) / rate;
    const double step = rate / output_.rate * correction(lag, static_cast<double>(frames) / output_.rate);
    const auto written = static_cast<double>(written_);
    const bool present = position_ >= std::max<double>(kTaps, written - kRingSize / 2.0) &&
                         position_ + step * static_cast<double>(frames) + kTaps / 2.0 < written;
    if (!present || lag > delay + static_cast<double>(queue_) / output_.rate) return !std::exchange(reading_, false);
    reading_ = true;
    for (std::size_t frame = 0; frame < frames; ++frame, position_ += step) samples[frame] = interpolate(position_);
    return true;
}

/// A critically damped PI controller. It is slow, so that the threads' jitter does not become vibrato.
double InputBridge::correction(double lag, double seconds) noexcept {
    constexpr double kSmoothingSeconds = 0.25;
    constexpr double kLargestLag = 0.003;
    constexpr double kLargestDrift = 0.003;
    smooth_lag_ +=
        (std::clamp(lag, -kLargestLag, kLargestLag) - smooth_lag_) * std::min(seconds / kSmoothingSeconds, 1.0);
    drift_ = std::clamp(drift_ + 0.25 * smooth_lag_ * seconds, -kLargestDrift, kLargestDrift);
    return 1 + drift_ + smooth_lag_;
}

float InputBridge::interpolate(double position) const noexcept {
    const auto whole = static_cast<std::uint64_t>(position);
    const double phase = (position - static_cast<double>(whole)) * kPhases;
    const auto row = static_cast<std::size_t>(phase);
    const auto blend = static_cast<float>(phase - static_cast<double>(row));
    float sum = 0;
    for (std::size_t tap = 0; tap < kTaps; ++tap) {
        const float weight = kernel_[row][tap] + blend * (kernel_[row + 1][tap] - kernel_[row][tap]);
        sum += weight * ring_[(whole + tap + 1 - kTaps / 2) % kRingSize].load(std::memory_order_relaxed);
    }
    return sum;
}

}  // namespace rumore
