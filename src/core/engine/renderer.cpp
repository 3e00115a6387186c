#include "core/engine/renderer.h"

#include "core/dsp/denormals.h"

namespace rumore {

static_assert(Engine::kLookahead == std::uint64_t{Limiter::kDelayTicks + 1} * kTick);

Renderer::Renderer(const EngineSettings& settings, ThreadLink& link, SourceMemory& memory, bool has_session)
    : link_(link),
      memory_(memory),
      parts_(settings),
      master_(memory),
      live_(router_, link, memory.rate, has_session),
      governor_(settings.voices) {}

void Renderer::process(const float* input, const OutputBuffers& output, std::size_t frames) {
    const FlushDenormals flush;
    const int pairs = static_cast<int>(output.channels.size() / 2);
    for (std::size_t done = 0; done < frames;) {
        // The limiter delays the sound, so rendering runs as far ahead and events still sound on their own frames.
        while (now_ <= frames_out_ + Engine::kLookahead - kTick) render_tick(pairs);
        const std::size_t first = frames_out_ % kTick;
        const std::size_t count = std::min(frames - done, kTick - first);
        // The input is read first, since a host may give one buffer for both.
        Row& heard = inputs_[frames_out_ / kTick % inputs_.size()];
        for (std::size_t frame = 0; frame < count; ++frame) {
            const float sample = input == nullptr ? 0 : input[done + frame];
            heard[first + frame] = std::abs(sample) < kRunaway ? sample : 0;
        }
        for (int pair = 0; pair < pairs; ++pair) {
            const StereoRow& audio = master_.output(pair);
            float* const left = output.channels[2 * pair] + done * output.stride;
            float* const right = output.channels[2 * pair + 1] + done * output.stride;
            for (std::size_t frame = 0; frame < count; ++frame) {
                left[frame * output.stride] = audio.left[first + frame];
                right[frame * output.stride] = audio.right[first + frame];
            }
        }
        done += count;
        frames_out_ += count;
    }
    publish();
}

void Renderer::report_load(float load, std::size_t frames) {
    VoicePool& pool = parts_.context.pool;
    if (pause_ == nullptr) governor_.report(load, static_cast<float>(frames) / tick_.rate, pool.sounding());
    tick_.thinning = governor_.thinning();
    if (const int shed = pool.limit_to(governor_.voices()); shed > 0)
        link_.shed_voices += static_cast<std::uint64_t>(shed);
}

void Renderer::set_freewheeling(void (*pause)()) {
    if (std::exchange(pause_, pause) != nullptr || pause == nullptr) return;
    governor_.reset();
    report_load(0, 0);
}

void Renderer::render_tick(int pairs) {
    ++tick_.number;
    const std::uint64_t end = now_ + kTick;
    tick_.input = inputs_[now_ / kTick % inputs_.size()];
    memory_.input.add(tick_.input);
    metronome_.begin_tick();
    live_.release_silent_ports(now_);
    handle_messages(end);
    master_.begin_tick(pairs);
    resets_ += parts_.render(master_);
    link_.probe.after_tick(parts_);
    resets_ += master_.finish_tick(tick_);
    metronome_.end_tick();
    now_ = end;
}

void Renderer::handle_messages(std::uint64_t end) {
    // A flood must not keep the audio thread here for ever.
    std::size_t allowance = ThreadLink::kMostInFlight;
    int pauses_left = pause_ == nullptr ? 0 : kMostPauses;
    while (true) {
        // The answer is read before the queue, so that all that the session sent with it is there.
        const bool awaits_session = pauses_left > 0 && live_.awaits_session();
        for (Message message; allowance > 0 && link_.messages.try_dequeue(message); --allowance)
            queue_.push(message, now_);
        if (parts_.waiting()) parts_.resume(offset());
        if (awaits_session || (pauses_left > 0 && parts_.waiting())) {
            pause_();
            if (--pauses_left == 0) live_.stop_awaiting_session();
            continue;
        }
        const std::uint64_t next = std::min(queue_.next_frame(), live_.next_frame());
        if (next >= end || parts_.congested()) return;
        now_ = std::max(now_, next);
        // On one frame the control thread's messages go first, so that a patch is in place for its notes.
        const bool live = next < queue_.next_frame();
        Message message = live ? live_.pop() : queue_.pop();
        parts_.count_if_late(message, offset());
        if (live) {
            live_.play(message, offset());
        } else {
            dispatch(message);
            ++handled_;
        }
    }
}

void Renderer::dispatch(Message message) {
    const auto handle = [&]<class Action>(const Action& action) {
        if constexpr (std::is_same_v<Action, message::Midi>) {
            router_.route(message, offset());
        } else if constexpr (std::is_same_v<Action, event::PartInput>) {
            router_.set_input(message.part, action, offset());
        } else if constexpr (std::is_same_v<Action, message::HandOver>) {
            router_.hand_over(message.part, action.input, offset());
        } else if constexpr (std::is_same_v<Action, event::SetSharedParameter>) {
            master_.sends.set(action.index, action.value);
        } else if constexpr (std::is_same_v<Action, event::Tempo> || std::is_same_v<Action, event::Beat>) {
            parts_.advance(offset());
            metronome_.set(action, offset());
        } else if constexpr (std::is_same_v<Action, event::TuneKey>) {
            parts_.tune(action);
        } else if constexpr (std::is_same_v<Action, event::Panic>) {
            parts_.panic(offset());
            master_.sends.fade_tails();
        } else if constexpr (requires { router_.set(action, 0); }) {
            router_.set(action, offset());
        } else if constexpr (requires { live_.set(action, message.part, 0); }) {
            live_.set(action, message.part, offset());
        } else {
            parts_.deliver(message, offset());
        }
    };
    std::visit(handle, message.action);
}

void Renderer::publish() {
    constexpr auto kRelaxed = std::memory_order_relaxed;
    const VoicePool& pool = parts_.context.pool;
    link_.frames.store(frames_out_, kRelaxed);
    link_.voices.store(pool.sounding(), kRelaxed);
    link_.stolen_voices.store(pool.stolen(), kRelaxed);
    link_.skipped_grains.store(memory_.skipped_grains, kRelaxed);
    link_.resets.store(resets_, kRelaxed);
    link_.late_events.store(parts_.late_events(), kRelaxed);
    link_.silent.store(master_.quiet() && parts_.silent() && live_.idle(), kRelaxed);
    link_.probe.after_buffer(parts_, frames_out_);
    ++link_.buffers;
    link_.handled.store(handled_, std::memory_order_release);
}

}  // namespace rumore
