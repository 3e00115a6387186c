#include "core/notes/pulse_fit.h"

#include <algorithm>
#include <cmath>

namespace rumore {

std::optional<PulseFit::Grid> PulseFit::add(double seconds) {
    if (count_ > 0 && seconds - time_of(0) > kLongestGap) count_ = 0;
    times_[count_++ % kRoom] = seconds;
    measure_jitter();
    // USB and DIN together stay within a millisecond. A sender that works in audio buffers needs more room.
    const double tolerance = std::clamp(0.55 * jitter_, 0.0013, 0.012);
    for (std::size_t pulses = std::min(count_, kRoom); pulses >= 2; pulses = pulses * 3 / 4) {
        if (const auto grid = fit(pulses, tolerance)) return grid;
    }
    return std::nullopt;
}

/// Least squares. It gives nothing if any pulse is further than `tolerance` from the line.
std::optional<PulseFit::Grid> PulseFit::fit(std::size_t pulses, double tolerance) const {
    const auto count = static_cast<double>(pulses);
    const double middle = (count - 1) / 2;
    const auto elapsed = [&](std::size_t age) { return time_of(0) - time_of(age); };
    double sum = 0;
    double moment = 0;
    for (std::size_t age = 0; age < pulses; ++age) {
        sum += elapsed(age);
        moment += elapsed(age) * (static_cast<double>(age) - middle);
    }
    const double period = 12 * moment / (count * (count * count - 1));
    const double lateness = sum / count - period * middle;
    constexpr double kShortestPeriod = 0.002;
    if (period < kShortestPeriod) return std::nullopt;
    for (std::size_t age = 0; age < pulses; ++age) {
        if (std::abs(elapsed(age) - lateness - period * static_cast<double>(age)) > tolerance) return std::nullopt;
    }
    return Grid{period, lateness, 3 * tolerance / (period * (count - 1)), pulses};
}

/// Jitter makes an interval longer or shorter than both of its neighbours. A change of tempo does not.
void PulseFit::measure_jitter() {
    if (count_ < 4) return;
    const auto interval = [&](std::size_t age) { return time_of(age) - time_of(age + 1); };
    const double before = interval(1) - interval(2);
    const double after = interval(1) - interval(0);
    jitter_ *= 0.998;
    if (before * after > 0) jitter_ = std::max(jitter_, std::min(std::abs(before), std::abs(after)));
}

}  // namespace rumore
