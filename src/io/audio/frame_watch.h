#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

namespace rumore {

/// Finds a stream that has stalled or runs away. RtAudio reports neither, so only the count of frames tells.
class FrameWatch {
public:
    FrameWatch() = default;
    /// `slack` is the seconds by which the stream may fall behind or run ahead, beyond a few buffers.
    FrameWatch(int rate, std::size_t buffer, std::uint64_t frames, double now, double slack = 0.6)
        : rate_(rate),
          period_(static_cast<double>(buffer) / rate),
          window_start_(now),
          window_frames_(frames),
          last_frames_(frames),
          slack_(slack) {}

    /// Call it about ten times a second. Returns what is wrong, or null.
    const char* check(std::uint64_t frames, double now) {
        // Checks are counted, not seconds, so that a pause of the whole process is not blamed on the device.
        idle_checks_ = frames == std::exchange(last_frames_, frames) ? idle_checks_ + 1 : 0;
        if (idle_checks_ > 10 * (slack_ + 3 * period_)) return "has stopped asking for sound";
        const double elapsed = now - window_start_;
        if (static_cast<double>(frames - window_frames_) / rate_ > elapsed + slack_ + 8 * period_)
            return "no longer keeps time";
        if (elapsed > 3) {
            window_start_ = now;
            window_frames_ = frames;
        }
        return nullptr;
    }

private:
    int rate_ = 1;
    double period_ = 0;
    double window_start_ = 0;
    std::uint64_t window_frames_ = 0;
    std::uint64_t last_frames_ = 0;
    double slack_ = 0;
    int idle_checks_ = 0;
};

}  // namespace rumore
