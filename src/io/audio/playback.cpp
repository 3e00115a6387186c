#include "io/audio/playback.h"

#include <pthread.h>

#include "support/clock.h"

namespace rumore {
namespace {

/// gettid without its system call: Linux makes a thread's CPU clock from its id.
int own_thread_id() {
    clockid_t clock = 0;
    return pthread_getcpuclockid(pthread_self(), &clock) == 0 ? ~(clock >> 3) : 0;
}

}  // namespace

Playback::Playback(const EngineSettings& settings, AudioProbes& probes)
    : engine(settings), probes_(probes), clock_(steady_seconds()) {}

void Playback::prepare(std::size_t buffer, double tolerance, int pairs) {
    channels_ = 2 * static_cast<std::size_t>(pairs);
    output_latency_ = 0;
    buffer_ = buffer;
    thread_ = 0;
    clock_.restart(tolerance);
}

void Playback::run(const float* input, float* output, std::size_t frames, bool xrun) noexcept {
    constexpr double kOneDropout = 0.05;  // the back end and the clock may both see it, a buffer apart
    if (frames == 0) return;
    const double start = steady_seconds();
    if (thread_ == 0) thread_ = own_thread_id();
    const bool in_time = clock_.observe(start, static_cast<double>(frames_) / rate());
    if ((xrun || !in_time) && start - std::exchange(last_xrun_, start) > kOneDropout) ++probes_.xruns;

    engine.process(input, output, frames);
    finish(output, frames);
    for (AudioTap* tap : {&probes_.recording, &probes_.monitor}) tap->capture(output, frames, rate());
    for (std::size_t index = channels_ * frames; channels_ > 2 && index-- > 0;)
        output[index] = index % channels_ < 2 ? output[index / channels_ * 2 + index % channels_] : 0;
    frames_ += frames;

    const float seconds = static_cast<float>(frames) / static_cast<float>(rate());
    const float load = static_cast<float>(steady_seconds() - start) / seconds;
    engine.report_load(load, frames);
    load_ = load_ + (load - load_) * std::min(seconds / 0.25F, 1.0F);
    peak_load_ = std::max(load, peak_load_ * (1 - std::min(seconds / 3, 1.0F)));
}

std::uint64_t Playback::frame_at(double time) const {
    // While the stream stands still its clock runs on, and an event stamped by it would wait as long again afterwards.
    constexpr double kFurthestAhead = 0.25;
    const double latest = static_cast<double>(frames_ + buffer_) / rate() + time - steady_seconds() + kFurthestAhead;
    return static_cast<std::uint64_t>(std::llround(std::max(std::min(time - clock_.origin(), latest), 0.0) * rate()));
}

double Playback::latency() const {
    constexpr double kHandling = 0.0015;
    return static_cast<double>(buffer_ + Engine::kLookahead) / rate() + kHandling;
}

void Playback::finish(float* output, std::size_t frames) {
    if (fading_) {
        const float step = 1 / (0.02F * static_cast<float>(rate()));
        for (std::size_t frame = 0; frame < frames; ++frame) {
            gain_ = std::max(gain_ - step, 0.0F);
            output[2 * frame] *= gain_;
            output[2 * frame + 1] *= gain_;
        }
    }
    for (std::size_t side = 0; side < 2; ++side) {
        float peak = 0;
        for (std::size_t frame = 0; frame < frames; ++frame) peak = std::max(peak, std::abs(output[2 * frame + side]));
        if (peak > peaks_[side]) peaks_[side] = peak;
    }
}

}  // namespace rumore
