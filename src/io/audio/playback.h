// An engine as the audio thread runs it, whichever back end calls: timed, metered and recorded.
#pragma once

#include <utility>

#include "io/audio/audio_tap.h"
#include "io/audio/stream_clock.h"
#include "rumore/engine.h"

namespace rumore {

class Playback {
public:
    Playback(const EngineSettings& settings, AudioProbes& probes);

    /// While no stream is running. `tolerance` is how much the device buffers, in seconds.
    void prepare(std::size_t buffer, double tolerance, int pairs = 1);
    /// Any thread. The seconds from the call for a buffer until its first frame leaves the device.
    void set_output_latency(double seconds) { output_latency_ = seconds; }

    /// Audio thread. `output` interleaves the channels of all pairs. `xrun` is what the back end reports.
    void run(const float* input, float* output, std::size_t frames, bool xrun) noexcept;

    // The rest is for any other thread.

    [[nodiscard]] int rate() const { return engine.settings().rate; }
    [[nodiscard]] std::size_t buffer() const { return buffer_; }
    [[nodiscard]] std::uint64_t frames() const { return frames_; }
    [[nodiscard]] std::uint64_t frame_at(double time) const;
    [[nodiscard]] double latency() const;
    /// From a key to the device's output.
    [[nodiscard]] double total_latency() const { return latency() + output_latency_; }
    [[nodiscard]] float load() const { return load_; }
    /// The highest in the last few seconds.
    [[nodiscard]] float peak_load() const { return peak_load_; }
    /// Since the last call.
    std::array<float, 2> take_peaks() { return {peaks_[0].exchange(0), peaks_[1].exchange(0)}; }
    /// The audio thread's id, or 0 before its first buffer.
    [[nodiscard]] int thread() const { return thread_; }
    /// Silent 20 ms later, and for good.
    void fade_out() { fading_ = true; }

    Engine engine;

private:
    void finish(float* output, std::size_t frames);

    AudioProbes& probes_;
    StreamClock clock_;
    std::atomic<std::size_t> buffer_ = 0;
    std::atomic<std::uint64_t> frames_ = 0;
    std::atomic<float> load_ = 0;
    std::atomic<float> peak_load_ = 0;
    std::array<std::atomic<float>, 2> peaks_{};
    std::atomic<int> thread_ = 0;
    std::atomic<bool> fading_ = false;
    std::atomic<double> output_latency_ = 0;
    std::size_t channels_ = 2;
    float gain_ = 1;
    double last_xrun_ = 0;
};

}  // namespace rumore
