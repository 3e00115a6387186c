#include "io/audio/live_input.h"

#include "io/audio/realtime.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore {
namespace {

InputBridge::Side side_of(const OpenDevice& device) {
    return {.rate = device.stream->rate(), .buffer = device.stream->buffer(), .jitter = device.jitter};
}

}  // namespace

LiveInput::LiveInput(const OpenDevice& output, Opener open)
    : open_(std::move(open)),
      bridge_(side_of(output), output.queue + output.stream->buffer()),
      samples_(output.stream->buffer()) {}

void LiveInput::maintain() {
    if (!device_.stream) {
        if (steady_seconds() >= next_attempt_) open();
    } else if (watch_.check(bridge_.frames_written(), steady_seconds()) != nullptr) {
        log::warn("audio: the input {} has stopped; waiting for it to come back", in_quotes(device_.name));
        device_ = {};
    } else if (thread_ != pthread_t{} && !std::exchange(raised_, true)) {
        // It stays below the output, because RtAudio spins on a card that is unplugged.
        const sched_param priority{allowed_priority(1)};
        pthread_setschedparam(thread_, SCHED_FIFO, &priority);
    }
}

void LiveInput::open() {
    constexpr double kSecondsBetweenAttempts = 1;
    // A Pulse source may begin two seconds late or send that much at once, which does the output no harm.
    constexpr double kSlackSeconds = 4;
    try {
        device_ = open_();
        thread_ = pthread_t{};
        raised_ = false;
        bridge_.connect(side_of(device_));
        watch_ = {device_.stream->rate(), device_.stream->buffer(), bridge_.frames_written(), steady_seconds(),
                  kSlackSeconds};
        device_.stream->start([this](const float* input, float*, std::size_t frames, bool) {
            thread_ = pthread_self();
            bridge_.write(input, frames, steady_seconds());
        });
        log::info("audio: input {} at {} Hz", in_quotes(device_.name), device_.stream->rate());
        last_problem_.clear();
    } catch (const std::exception& error) {
        device_ = {};
        if (std::exchange(last_problem_, error.what()) != error.what())
            log::warn("audio: no input, so Delia hears silence until it appears ({})", error.what());
    }
    next_attempt_ = steady_seconds() + kSecondsBetweenAttempts;
}

const float* LiveInput::read(std::size_t frames, bool& xrun) noexcept {
    if (frames > samples_.size()) return nullptr;
    if (xrun) bridge_.restart();
    if (!bridge_.read(samples_.data(), frames, steady_seconds())) xrun = true;
    return samples_.data();
}

}  // namespace rumore
