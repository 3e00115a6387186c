#include "io/audio/audio_output.h"

#include <sched.h>

#include <algorithm>

#include "io/audio/alsa/alsa_devices.h"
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

AudioOutput::AudioOutput(const Config& config, OutputChoice choice, AudioProbes& probes, StreamOpener open)
    : config_(config), choice_(std::move(choice)), probes_(probes), open_(std::move(open)) {
    if (const OutputChoice configured{config.audio, config.device, choice_.buffer};
        configured != choice_ && configured.system != "null")
        stand_in_ = configured;
    use_null();
    if (choice_.system == "null") report_stream();
}

void AudioOutput::drop_if_broken() {
    raise_priority();
    const char* fault = silent() ? nullptr : find_fault();
    if (fault == nullptr) return stream_->maintain();
    log::warn("audio: {} device {} {}; waiting for it to come back", stream_->system, in_quotes(stream_->device),
              fault);
    lost_system_ = stream_->system;
    use_null();
    lost_at_ = steady_seconds();
}

void AudioOutput::connect() {
    if (choice_.system == "null" || (!silent() && !stand_in_) || steady_seconds() < next_attempt_) return;
    silent() ? connect_silent() : leave_stand_in();
    if (!stream_) use_null();  // a device opened, and then would not start
    next_attempt_ = steady_seconds() + kRetrySeconds;
}

std::vector<std::string> AudioOutput::choose(const OutputChoice& wanted) {
    lost_system_.clear();
    std::vector<std::string> order = systems(wanted);
    const bool named = !wanted.device.empty();
    // A card goes by much the same name on each system, and the one in use is the one that is meant.
    if (named)
        std::ranges::stable_partition(order, [&](const std::string& system) { return system == playing_.system; });
    change(order, wanted);
    choice_ = wanted;
    if (named && wanted.device != config_.device) choice_.system = stream_->system;
    stand_in_.reset();
    return stream_->warnings;
}

std::vector<std::string> AudioOutput::choose_buffer(int frames) {
    if (stream_->system == "jack")
        throw Error("the buffer is the JACK server's, and stays at {} frames; 'jack_bufsize' changes it",
                    playback_->buffer());
    change({playing_.system}, {playing_.system, playing_.device, frames});
    choice_.buffer = frames;
    if (stand_in_) stand_in_->buffer = frames;
    return stream_->warnings;
}

std::vector<std::string> AudioOutput::systems(const OutputChoice& wanted) const {
    if (wanted.system != "auto") return {wanted.system};
    if (!lost_system_.empty() && steady_seconds() < lost_at_ + kSameSystemSeconds) return {lost_system_};
    return {"jack", "pulse", "alsa"};
}

std::string AudioOutput::try_systems(const std::vector<std::string>& systems, OutputChoice wanted,
                                     const std::function<void(const OutputChoice&)>& attempt) {
    std::string problems;
    for (const std::string& system : systems) {
        try {
            wanted.system = system;
            attempt(wanted);
            return "";
        } catch (const std::exception& error) {
            problems += fmt::format("{}{}: {}", problems.empty() ? "" : "; ", system, error.what());
        }
    }
    return problems;
}

std::unique_ptr<Stream> AudioOutput::open(const OutputChoice& wanted) const {
    const auto rate = static_cast<int>(config_.rate);
    const auto buffer = static_cast<std::size_t>(wanted.buffer);
    if (wanted.system == "null") return open_null(playback_ ? playback_->rate() : rate, buffer);
    return open_(wanted.system, {wanted.device, config_.input, rate, buffer, static_cast<int>(config_.outputs)});
}

void AudioOutput::connect_silent() {
    const auto start = [this](const OutputChoice& wanted) {
        use(open(wanted), wanted);
        report_stream();
    };
    const std::string problems = try_systems(systems(choice_), choice_, start);
    if (problems.empty()) {
        stand_in_.reset();
        last_problem_.clear();
    } else if (stand_in_ && try_systems(systems(*stand_in_), *stand_in_, start).empty()) {
        log::warn("audio: {} plays until the device that was chosen appears ({})", in_quotes(stream_->device),
                  problems);
    } else if (problems != std::exchange(last_problem_, problems)) {
        log::warn("audio: no sound device, so running silently on the null clock until one appears ({})", problems);
    }
}

void AudioOutput::leave_stand_in() {
    try_systems(systems(choice_), choice_, [this](const OutputChoice& wanted) {
        std::unique_ptr<Stream> stream = open(wanted);
        fade_and_close();
        use(std::move(stream), wanted);
        report_stream();
        stand_in_.reset();
    });
}

void AudioOutput::change(const std::vector<std::string>& systems, const OutputChoice& wanted) {
    const OutputChoice before = playing_;
    const std::string problems = try_systems(systems, wanted, [this](const OutputChoice& each) { switch_to(each); });
    if (problems.empty()) return;
    // If the old one fails too, it is waited for as after any fault.
    const auto restart = [this](const OutputChoice& each) { use(open(each), each); };
    if (!stream_ && !try_systems({before.system}, before, restart).empty()) use_null();
    if (silent()) throw Error("{}; there is no sound meanwhile", problems);
    throw Error("{}; the sound stays on {}, with {} frames", problems, in_quotes(stream_->device), stream_->buffer);
}

/// The old device plays on for as long as it can, so that a mistyped name does not break the sound.
void AudioOutput::switch_to(const OutputChoice& wanted) {
    const bool same_device = stream_ && (wanted.device == playing_.device || wanted.device == stream_->device);
    if (same_device && wanted.system == playing_.system && wanted.buffer == playing_.buffer) return;
    if (wanted.system == "alsa") {
        alsa::check_output_name(wanted.device, wanted.device == config_.device || wanted.device == playing_.device);
        // It may be the card that we hold, under another name.
        if (playing_.system == "alsa") fade_and_close();
    }
    std::unique_ptr<Stream> stream = open(wanted);
    fade_and_close();
    use(std::move(stream), wanted);
    require_flow();
    report_stream();
}

void AudioOutput::fade_and_close() {
    if (!silent()) {
        playback_->fade_out();
        std::this_thread::sleep_for(
            std::chrono::duration<double>(std::min(0.02 + 2 * playback_->total_latency(), 1.0)));
        stream_->disconnect();
    }
    stream_.reset();
    playback_->fade_in();
}

/// Some devices open, and then never ask for more than it takes to fill their queue.
void AudioOutput::require_flow() {
    constexpr std::size_t kBuffers = 6;
    for (const std::uint64_t enough = playback_->frames() + kBuffers * stream_->buffer; !silent();) {
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
        if (const char* fault = find_fault()) {
            const std::string name = stream_->device;
            stream_->disconnect();
            stream_->unblock();
            stream_.reset();
            throw Error("{} opens, but {}", in_quotes(name), fault);
        }
        if (playback_->frames() >= enough) return;
    }
}

const char* AudioOutput::find_fault() {
    return stream_->reports_faults() ? stream_->fault() : watch_.check(playback_->frames(), steady_seconds());
}

void AudioOutput::use(std::unique_ptr<Stream> stream, const OutputChoice& wanted) {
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
    playing_ = {wanted.system, wanted.device.empty() ? stream_->device : wanted.device, wanted.buffer};
    for (int wait = 0; wait < 50 && playback_->thread() == 0; ++wait)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    raise_priority();
}

void AudioOutput::use_null() {
    const OutputChoice null{"null", "", choice_.buffer};
    use(open(null), null);
}

void AudioOutput::report_stream() const {
    if (silent())
        return log::info("audio: the null clock at {} Hz, {} frames; nothing will be heard", stream_->rate,
                         stream_->buffer);
    log::info("audio: {} device {} at {} Hz, {} frames", stream_->system, in_quotes(stream_->device), stream_->rate,
              stream_->buffer);
    for (const std::string& warning : stream_->warnings) log::warn("audio: {}", warning);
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
