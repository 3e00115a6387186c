#include "io/audio/playback.h"

#include <pthread.h>

#include <algorithm>
#include <thread>

#include "support/clock.h"

namespace rumore {
namespace {

/// gettid without its system call: Linux makes a thread's CPU clock from its id.
int own_thread_id() {
    clockid_t clock = 0;
    return pthread_getcpuclockid(pthread_self(), &clock) == 0 ? ~(clock >> 3) : 0;
}

void pause_briefly() { std::this_thread::sleep_for(std::chrono::microseconds(100)); }

}  // namespace

Playback::Playback(const EngineSettings& settings, AudioProbes& probes)
    : synth(settings, Synth::Mode::Live), probes_(probes), clock_(steady_seconds()) {}

void Playback::prepare(std::size_t buffer, double tolerance, int pairs) {
    pairs_ = pairs;
    output_latency_ = 0;
    freewheeling_ = false;
    midi_in_callback_ = false;
    thread_ = 0;
    restart_clock(buffer, tolerance);
}

void Playback::restart_clock(std::size_t buffer, double tolerance) noexcept {
    buffer_ = buffer;
    clock_.restart(tolerance);
}

void Playback::play_midi(int port, std::span<const std::uint8_t> bytes, std::size_t offset) noexcept {
    last_midi_time_ = steady_seconds();
    synth.renderer.receive_midi(port, bytes, frames_ + Engine::kLookahead + offset);
}

void Playback::run(const float* input, float* output, std::size_t frames, bool xrun) noexcept {
    render(input, InterleavedBuffers(output, pairs_).buffers(), frames, xrun);
}

void Playback::run_planar(const float* input, std::span<float* const> outputs, std::size_t frames, bool xrun) noexcept {
    render(input, {outputs}, frames, xrun);
}

void Playback::render(const float* input, const OutputBuffers& output, std::size_t frames, bool xrun) {
    constexpr double kOneDropout = 0.05;  // the back end and the clock may both see it, a buffer apart
    if (frames == 0) return;
    const double start = steady_seconds();
    const bool freewheeling = freewheeling_;
    if (thread_ == 0) thread_ = own_thread_id();
    const bool in_time = clock_.observe(start, static_cast<double>(frames_) / rate());
    if ((xrun || !in_time) && !freewheeling && start - std::exchange(last_xrun_, start) > kOneDropout) ++probes_.xruns;

    if (freewheeling) wait_for_readers(frames);
    take_bridged_midi();
    synth.renderer.set_freewheeling(freewheeling ? pause_briefly : nullptr);
    synth.renderer.process(input, output, frames);
    fade_and_meter(output, frames);
    for (AudioTap* tap : {&probes_.recording, &probes_.monitor})
        tap->capture(output.channels[0], output.channels[1], output.stride, frames, rate());
    frames_ += frames;
    if (freewheeling) return;

    const float seconds = static_cast<float>(frames) / static_cast<float>(rate());
    const float load = static_cast<float>(steady_seconds() - start) / seconds;
    synth.renderer.report_load(load, frames);
    load_ = load_ + (load - load_) * std::min(seconds / 0.25F, 1.0F);
    peak_load_ = std::max(load, peak_load_ * (1 - std::min(seconds / 3, 1.0F)));
}

std::uint64_t Playback::frame_at(double time) const {
    if (freewheeling_) return frames_ + buffer_ + Engine::kLookahead;
    // While the stream stands still its clock runs on, and an event stamped by it would wait as long again afterwards.
    constexpr double kFurthestAhead = 0.25;
    const double latest = static_cast<double>(frames_ + buffer_) / rate() + time - steady_seconds() + kFurthestAhead;
    return static_cast<std::uint64_t>(std::llround(std::max(std::min(time - clock_.origin(), latest), 0.0) * rate()));
}

double Playback::latency() const {
    constexpr double kHandling = 0.0015;
    return static_cast<double>(buffer_ + Engine::kLookahead) / rate() + kHandling;
}

int Playback::midi_delay() const {
    return static_cast<int>(midi_in_callback_ ? Engine::kLookahead : std::lround(latency() * rate()));
}

/// An export outruns the threads that read the recording and the MIDI reports, so it lets them catch up.
void Playback::wait_for_readers(std::size_t frames) const {
    constexpr int kMostPauses = 20000;  // a few seconds, which is less than a host's patience
    const auto& reports = synth.link.reports;
    for (int pauses = 0; pauses < kMostPauses; ++pauses) {
        if (!probes_.recording.lacks_room(frames) && reports.size_approx() < reports.max_capacity() / 4) return;
        pause_briefly();
    }
}

void Playback::take_bridged_midi() {
    probes_.midi.drain([&](const MidiBridge::Chunk& chunk) {
        // The clock may shift a little, and a port's frames must keep their order all the same.
        std::uint64_t& frame = last_midi_frames_[chunk.port];
        frame = std::max(frame, frame_at(chunk.time + latency()));
        if (chunk.size == 0)
            return synth.renderer.close_midi_port(
                chunk.port, std::max<std::uint64_t>(frame, frames_ + buffer_ + Engine::kLookahead));
        last_midi_time_ = chunk.time;
        synth.renderer.receive_midi(chunk.port, std::span(chunk.bytes).first(chunk.size), frame);
    });
}

void Playback::fade_and_meter(const OutputBuffers& output, std::size_t frames) {
    const float step = (fading_ ? -1.0F : 1.0F) / (0.02F * static_cast<float>(rate()));
    const bool ramping = step < 0 || gain_ < 1;
    for (std::size_t channel = 0; channel < output.channels.size(); ++channel) {
        float peak = 0;
        for (std::size_t frame = 0; frame < frames; ++frame) {
            float& sample = output.channels[channel][frame * output.stride];
            if (ramping) sample *= std::clamp(gain_ + step * static_cast<float>(frame + 1), 0.0F, 1.0F);
            peak = std::max(peak, std::abs(sample));
        }
        if (peak > peaks_[channel % 2]) peaks_[channel % 2] = peak;
    }
    gain_ = std::clamp(gain_ + step * static_cast<float>(frames), 0.0F, 1.0F);
}

}  // namespace rumore
