#pragma once

#include <deque>
#include <optional>

namespace rumore {

/// The tempo of the last few taps, each of which is a beat.
class TapTempo {
public:
    /// Beats a minute, from the second tap on.
    std::optional<double> tap(double seconds) {
        if (!taps_.empty()) {
            const double interval = seconds - taps_.back();
            if (interval < kBounce) return std::nullopt;
            // A pause or a clearly different pace begins a new count.
            if (interval > kLongestBeat) taps_.clear();
            if (taps_.size() > 1 && (interval > 1.4 * beat() || interval < 0.7 * beat())) taps_ = {taps_.back()};
        }
        taps_.push_back(seconds);
        if (taps_.size() > kMostTaps) taps_.pop_front();
        return taps_.size() > 1 ? std::optional(60 / beat()) : std::nullopt;
    }

private:
    static constexpr double kBounce = 0.1;
    static constexpr double kLongestBeat = 3;
    static constexpr std::size_t kMostTaps = 8;

    [[nodiscard]] double beat() const { return (taps_.back() - taps_.front()) / static_cast<double>(taps_.size() - 1); }

    std::deque<double> taps_;
};

}  // namespace rumore
