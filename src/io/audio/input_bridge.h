#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <vector>

namespace rumore {

/// Carries mono audio from an input's thread to the output's, resampling it to follow the drift between their clocks.
/// Neither side ever waits for the other. Times are in seconds on one steady clock.
class InputBridge {
public:
    struct Side {
        int rate = 0;
        std::size_t buffer = 0;
        double jitter = 0;  ///< How far its calls may stray from their times, beyond a buffer.
    };

    /// `queue` is how many frames the output asks for at once when it starts.
    InputBridge(const Side& output, std::size_t queue);

    /// Before an input starts to write, and after the one before it has stopped.
    void connect(const Side& input);

    /// The input's thread.
    void write(const float* samples, std::size_t frames, double now) noexcept;

    /// The output's thread. Gives silence while there is no input. Returns false at the start of a gap.
    bool read(float* samples, std::size_t frames, double now) noexcept;
    /// The output's thread, when its device has started again after a dropout.
    void restart() noexcept;

    /// Any thread.
    [[nodiscard]] std::uint64_t frames_written() const { return written_; }

private:
    static constexpr std::size_t kRingSize = std::size_t{1} << 18;
    static constexpr std::size_t kTaps = 16;
    static constexpr std::size_t kPhases = 64;

    /// The factor on the reading speed that brings `lag`, the seconds by which reading is behind, to zero.
    double correction(double lag, double seconds) noexcept;
    [[nodiscard]] float interpolate(double position) const noexcept;

    Side output_;
    std::size_t queue_;
    std::vector<std::array<float, kTaps>> kernel_;  ///< A windowed sinc for each fraction of a frame.
    std::vector<std::atomic<float>> ring_;
    std::atomic<std::uint64_t> written_ = 0;
    std::atomic<double> origin_ = 0;  ///< When frame 0 would have come, going by the latest write.
    std::atomic<double> input_rate_ = 0;
    std::atomic<double> delay_ = 0;

    // The reader's own.
    bool reading_ = false;
    std::size_t frames_to_skip_;
    double position_ = 0;
    double smooth_lag_ = 0;
    double drift_ = 0;
};

}  // namespace rumore
