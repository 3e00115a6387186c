#include "io/audio/audio_output.h"

#include <sched.h>

#include "support/clock.h"
#include "support/error.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore {
namespace {

constexpr double kRetrySeconds = 0.7;
/// A server that restarts wants its card back, so no other system is tried for this long.
constexpr double kSameSystemSeconds = 2;

}  // namespace

AudioOutput::AudioOutput(const Config& config, AudioProbes& probes, StreamOpener open)
    : config_(config), probes_(probes), open_(std::move(open)) {
    use_null();
    if (config_.audio == "null")
        log::info("audio: the null clock at {} Hz, {} frames; nothing will be heard", config_.rate, config_.buffer);
}

bool AudioOutput::drop_if_broken() {
    raise_priority();
    const char* fault = stream_->system == "null" ? nullptr : find_fault();
    if (fault == nullptr) {
        stream_->maintain();
        return false;
    }
    log::warn("audio: {} device {} {}; waiting for it to come back", stream_->system, in_quotes(stream_->device),
              fault);
    lost_system_ = stream_->system;
    use_null();
    lost_at_ = steady_seconds();
    return true;
}

bool AudioOutput::connect() {
    if (stream_->system != "null" || steady_seconds() < next_attempt_) return false;
    std::string problems;
    for (const std::string& system : systems()) {
        try {
            use(open_(system, {config_.device, config_.input, static_cast<int>(config_.rate),
                               static_cast<std::size_t>(config_.buffer), static_cast<int>(config_.outputs)}));
            log::info("audio: {} device {} at {} Hz, {} frames", system, in_quotes(stream_->device), stream_->rate,
                      stream_->buffer);
            for (const std::string& warning : stream_->warnings) log::warn("audio: {}", warning);
            last_problem_.clear();
            break;
        } catch (const std::exception& error) {
            problems += fmt::format("{}{}: {}", problems.empty() ? "" : "; ", system, error.what());
        }
    }
    next_attempt_ = steady_seconds() + kRetrySeconds;
    if (stream_ && stream_->system != "null") return true;
    if (!problems.empty() && problems != std::exchange(last_problem_, problems)) {
        log::warn("audio: no sound device, so running silently on the null clock until one appears ({})", problems);
    }
    if (stream_) return false;
    use_null();  // a device opened, and then would not start
    return true;
}

std::vector<std::string> AudioOutput::systems() const {
    if (config_.audio == "null") return {};
    if (config_.audio != "auto") return {config_.audio};
    if (!lost_system_.empty() && steady_seconds() < lost_at_ + kSameSystemSeconds) return {lost_system_};
    return {"jack", "pulse", "alsa"};
}

const char* AudioOutput::find_fault() {
    return stream_->reports_faults() ? stream_->fault() : watch_.check(playback_->frames(), steady_seconds());
}

void AudioOutput::use(std::unique_ptr<Stream> stream) {
    stream_.reset();
    if (!playback_ || playback_->rate() != stream->rate) {
        const EngineSettings settings{stream->rate, static_cast<int>(config_.voices),
                                      static_cast<std::uint32_t>(config_.seed)};
        playback_ = std::make_shared<Playback>(settings, probes_);
    }
    if (stream->system != "null") make_resident();
    watch_ = {stream->rate, stream->buffer, playback_->frames(), steady_seconds()};
    raised_ = false;
    stream->start(*playback_);
    stream_ = std::move(stream);
    for (int wait = 0; wait < 50 && playback_->thread() == 0; ++wait)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    raise_priority();
}

void AudioOutput::use_null() {
    use(open_null(playback_ ? playback_->rate() : static_cast<int>(config_.rate),
                  static_cast<std::size_t>(config_.buffer)));
}

/// JACK's server chooses its clients' priority.
void AudioOutput::raise_priority() {
    const int thread = playback_->thread();
    if (thread == 0 || std::exchange(raised_, true)) return;
    const sched_param priority{allowed_priority()};
    if (stream_->system != "jack") sched_setscheduler(thread, SCHED_FIFO, &priority);
    if (stream_->system != "null" && !is_realtime(thread))
        log::warn("audio has no real-time priority, so it may crackle; see 'rumore doctor'");
}

}  // namespace rumore
