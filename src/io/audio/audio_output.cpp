#include "io/audio/audio_output.h"

#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "support/clock.h"
#include "support/error.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore {
namespace {

constexpr double kRetrySeconds = 0.7;
/// A server that restarts wants its card back, so no other system is tried for this long.
constexpr double kLoyalSeconds = 2;
constexpr int kPriority = 70;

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
    if (fault == nullptr) return false;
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
    if (!lost_system_.empty() && steady_seconds() < lost_at_ + kLoyalSeconds) return {lost_system_};
    return {"jack", "pulse", "alsa"};
}

/// RtAudio says that all is well in both cases, so only the count of frames tells.
const char* AudioOutput::find_fault() {
    if (stream_->reports_faults()) return stream_->fault();
    const std::uint64_t frames = playback_->frames();
    const double period = static_cast<double>(stream_->buffer) / stream_->rate;
    // Looks are counted, not seconds, so that a pause of the whole process is not blamed on the device.
    still_looks_ = frames == std::exchange(last_frames_, frames) ? still_looks_ + 1 : 0;
    if (still_looks_ > 6 + 30 * period) return "has stopped asking for sound";
    const double elapsed = steady_seconds() - window_start_;
    if (static_cast<double>(frames - window_frames_) / stream_->rate > elapsed + 0.5 + 8 * period)
        return "no longer keeps time";
    if (elapsed > 3) {
        window_start_ += elapsed;
        window_frames_ = frames;
    }
    return nullptr;
}

void AudioOutput::use(std::unique_ptr<Stream> stream) {
    stream_.reset();
    if (!playback_ || playback_->rate() != stream->rate) {
        const EngineSettings settings{stream->rate, static_cast<int>(config_.voices),
                                      static_cast<std::uint32_t>(config_.seed)};
        playback_ = std::make_shared<Playback>(settings, probes_);
    }
    window_start_ = steady_seconds();
    window_frames_ = last_frames_ = playback_->frames();
    still_looks_ = 0;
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
    rlimit allowed{};
    getrlimit(RLIMIT_RTPRIO, &allowed);
    const sched_param priority{
        allowed.rlim_cur == 0 || allowed.rlim_cur > kPriority ? kPriority : static_cast<int>(allowed.rlim_cur)};
    if (stream_->system != "jack") sched_setscheduler(thread, SCHED_FIFO, &priority);
    if (stream_->system != "null" && !is_realtime(thread))
        log::warn("audio has no real-time priority, so it may crackle; see 'rumore doctor'");
}

bool is_realtime(int thread) {
    const int policy = thread == 0 ? -1 : sched_getscheduler(thread) & ~SCHED_RESET_ON_FORK;
    return policy == SCHED_FIFO || policy == SCHED_RR;
}

bool lock_memory() {
    // Under a finite limit a later allocation would fail. Only pages in use are locked, not each thread's whole stack.
    const rlimit unlimited{RLIM_INFINITY, RLIM_INFINITY};
    return setrlimit(RLIMIT_MEMLOCK, &unlimited) == 0 && mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) == 0;
}

}  // namespace rumore
