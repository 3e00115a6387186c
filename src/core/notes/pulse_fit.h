#pragma once

#include <array>
#include <cstddef>
#include <optional>

namespace rumore {

/// Finds the even grid behind a clock's jittery pulses. It fits a line to the longest run of recent pulses that all
/// lie near one, so a steady clock is averaged over eight beats and a leap of tempo is followed at the next pulse.
class PulseFit {
public:
    struct Grid {
        double period;       ///< Seconds.
        double lateness;     ///< Of the newest pulse, in seconds.
        double uncertainty;  ///< The most that jitter can have put the period out, as a share of it.
        std::size_t pulses;  ///< How many it rests on.
    };

    /// After this long the clock counts as stopped. At 20 bpm pulses are half as far apart.
    static constexpr double kLongestGap = 0.25;

    /// Nothing for the first pulse, or for pulses that all came at once.
    std::optional<Grid> add(double seconds);

private:
    static constexpr std::size_t kRoom = 192;

    [[nodiscard]] double time_of(std::size_t age) const { return times_[(count_ - 1 - age) % kRoom]; }
    [[nodiscard]] std::optional<Grid> fit(std::size_t pulses, double tolerance) const;
    void measure_jitter();

    std::array<double, kRoom> times_{};  ///< A ring.
    std::size_t count_ = 0;              ///< Since the last long gap.
    double jitter_ = 0;                  ///< Seconds from peak to peak. It decays over some hundreds of pulses.
};

}  // namespace rumore
