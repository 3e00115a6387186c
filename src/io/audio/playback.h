// An engine as the audio thread runs it, whichever back end calls: fed with MIDI, timed, metered and recorded.
#pragma once

#include "core/engine/synth.h"
#include "io/audio/audio_tap.h"
#include "io/audio/midi_bridge.h"
#include "io/audio/stream_clock.h"

namespace rumore {

/// What other threads share with the audio thread. It outlasts any one engine or device.
struct AudioProbes {
    AudioTap recording{511};  ///< Both taps hear the first pair.
    AudioTap monitor{127};
    MidiBridge midi;
    std::atomic<std::uint64_t> xruns = 0;
};

class Playback {
public:
    Playback(const EngineSettings& settings, AudioProbes& probes);

    /// While no buffer is being rendered. `tolerance` is how much the device buffers, in seconds.
    void prepare(std::size_t buffer, double tolerance, int pairs = 1);
    /// Audio thread, between buffers: the host has paused, and may ask for another size from now on.
    void restart_clock(std::size_t buffer, double tolerance) noexcept;
    /// After `prepare`: the host gives its MIDI to `play_midi`.
    void set_midi_in_callback(bool on) { midi_in_callback_ = on; }
    /// Any thread. The seconds from the call for a buffer until its first frame leaves the device.
    void set_output_latency(double seconds) { output_latency_ = seconds; }
    /// Any thread. While the host runs without a deadline, nothing is shed and a buffer may wait for a load.
    void set_freewheeling(bool on) { freewheeling_ = on; }

    /// Audio thread, before the `run` in whose frames `offset` lies. The bytes sound Engine::kLookahead frames later.
    /// `port` is from MidiBridge::open_port.
    void play_midi(int port, std::span<const std::uint8_t> bytes, std::size_t offset) noexcept;

    /// The same for where the host's transport stands on the first of those frames.
    void follow_transport(const TransportPosition& position) noexcept {
        synth.renderer.follow_transport(position, frames_ + Engine::kLookahead);
    }

    /// Audio thread. `output` interleaves the channels of all pairs. `xrun` is what the back end reports.
    void run(const float* input, float* output, std::size_t frames, bool xrun) noexcept;
    /// The same with two buffers for each pair.
    void run_planar(const float* input, std::span<float* const> outputs, std::size_t frames, bool xrun) noexcept;

    // The rest is for any other thread.

    [[nodiscard]] int rate() const { return synth.settings.rate; }
    [[nodiscard]] std::size_t buffer() const { return buffer_; }
    [[nodiscard]] int pairs() const { return pairs_; }
    [[nodiscard]] std::uint64_t frames() const { return frames_; }
    [[nodiscard]] std::uint64_t frame_at(double time) const;
    /// From an event's arrival to the call for the buffer that holds it.
    [[nodiscard]] double latency() const;
    /// From a key to the device's output.
    [[nodiscard]] double total_latency() const { return latency() + output_latency_; }
    /// The frames from a MIDI event to its sound in the output buffer.
    [[nodiscard]] int midi_delay() const;
    [[nodiscard]] bool freewheeling() const { return freewheeling_; }
    /// When MIDI last came, in steady seconds.
    [[nodiscard]] double last_midi_time() const { return last_midi_time_; }
    [[nodiscard]] float load() const { return load_; }
    /// The highest in the last few seconds.
    [[nodiscard]] float peak_load() const { return peak_load_; }
    /// Of all left and all right channels, since the last call.
    std::array<float, 2> take_peaks() { return {peaks_[0].exchange(0), peaks_[1].exchange(0)}; }
    /// The audio thread's id, or 0 before its first buffer.
    [[nodiscard]] int thread() const { return thread_; }
    /// Each takes 20 ms.
    void fade_out() { fading_ = true; }
    void fade_in() { fading_ = false; }

    Synth synth;

private:
    void render(const float* input, const OutputBuffers& output, std::size_t frames, bool xrun);
    void wait_for_readers(std::size_t frames) const;
    void take_bridged_midi();
    void fade_and_meter(const OutputBuffers& output, std::size_t frames);

    AudioProbes& probes_;
    StreamClock clock_;
    std::atomic<std::size_t> buffer_ = 0;
    std::atomic<int> pairs_ = 1;
    std::atomic<std::uint64_t> frames_ = 0;
    std::atomic<float> load_ = 0;
    std::atomic<float> peak_load_ = 0;
    std::array<std::atomic<float>, 2> peaks_{};
    std::atomic<int> thread_ = 0;
    std::atomic<bool> fading_ = false;
    std::atomic<bool> freewheeling_ = false;
    std::atomic<bool> midi_in_callback_ = false;
    std::atomic<double> output_latency_ = 0;
    std::atomic<double> last_midi_time_ = 0;
    std::array<std::uint64_t, kMidiPorts> last_midi_frames_{};
    float gain_ = 1;
    double last_xrun_ = 0;
};

}  // namespace rumore
