#include "core/engine/renderer.h"

#include "core/dsp/denormals.h"
#include "core/dsp/hash.h"

namespace rumore {

Renderer::Renderer(const EngineSettings& settings, Channel& channel, SourceMemory& memory)
    : Stage(settings.voices), channel_(channel), memory_(memory), master_(memory.rate), governor_(settings.voices) {
    tick.rate = memory.rate;
    for (int number = 0; number < kParts; ++number) {
        parts_.emplace_back(number, draw(settings.seed, static_cast<std::uint32_t>(number)),
                            static_cast<Stage&>(*this));
    }
    loaded_.reserve(kParts);
}

void Renderer::process(const float* input, float* output, std::size_t frames) {
    const FlushDenormals flush;
    while (frames > 0) {
        // The limiter holds a tick back, so rendering runs a tick ahead and events still sound on their own frames.
        while (next_frame_ <= frames_out_ + kTick) render_tick();
        const std::size_t first = frames_out_ % kTick;
        const std::size_t count = std::min(frames, kTick - first);
        Row& heard = inputs_[frames_out_ / kTick % 2];
        for (std::size_t frame = 0; frame < count; ++frame) {
            output[2 * frame] = output_.left[first + frame];
            output[2 * frame + 1] = output_.right[first + frame];
        }
        if (input == nullptr) {
            std::fill_n(&heard[first], count, 0.0F);
        } else {
            std::transform(input, input + count, &heard[first], [](float x) { return std::abs(x) < kRunaway ? x : 0; });
            input += count;
        }
        output += 2 * count;
        frames -= count;
        frames_out_ += count;
    }
    publish();
}

void Renderer::report_load(float load, std::size_t frames) {
    governor_.report(load, static_cast<float>(frames) / tick.rate, pool.sounding());
    tick.thinning = governor_.thinning();
    if (const int shed = pool.limit_to(governor_.voices()); shed > 0)
        channel_.shed_voices += static_cast<std::uint64_t>(shed);
}

void Renderer::render_tick() {
    ++tick.number;
    tick.input = inputs_[next_frame_ / kTick % 2];
    metronome_.begin_tick(tick);
    while (const Message* message = agenda_.next(channel_, next_frame_, next_frame_ + kTick)) {
        dispatch(*message, static_cast<int>(message->event.frame - next_frame_));
        ++handled_;
    }
    if (std::exchange(retuned_, false)) {
        for (Part* part : loaded_) part->retune();
    }
    for (Part* part : loaded_) part->catch_up(kTick);
    output_ = {};
    for (Part* part : loaded_) part->render(output_);
    if (!master_.process(output_)) ++resets;
    tick.beat += tick.beats_a_frame * kTick;
    next_frame_ += kTick;
}

void Renderer::dispatch(const Message& message, int offset) {
    Part& part = parts_[message.event.part];
    part.catch_up(offset);
    if (message.instrument != nullptr) {
        if (!part.loaded()) loaded_.push_back(&part);
        part.load(*message.instrument, offset);
        ++channel_.loads_handled;
        return;
    }
    const auto handle = [&]<class Action>(const Action& action) {
        if constexpr (std::is_same_v<Action, event::MasterGain>) {
            master_.set_gain(action.gain);
        } else if constexpr (std::is_same_v<Action, event::Tempo>) {
            metronome_.set(action);
            metronome_.begin_tick(tick);
        } else if constexpr (std::is_same_v<Action, event::Beat>) {
            metronome_.follow(action, offset, tick);
        } else if constexpr (std::is_same_v<Action, event::TuneKey>) {
            tuning.set(action);
            retuned_ = true;
        } else if constexpr (std::is_same_v<Action, event::Panic>) {
            for (Part& each : parts_) each.panic(offset);
        } else {
            part.handle(action, offset);
        }
    };
    std::visit(handle, message.event.action);
}

void Renderer::publish() {
    constexpr auto kRelaxed = std::memory_order_relaxed;
    channel_.frames.store(frames_out_, kRelaxed);
    channel_.voices.store(pool.sounding(), kRelaxed);
    channel_.stolen_voices.store(pool.stolen(), kRelaxed);
    channel_.skipped_grains.store(memory_.skipped_grains, kRelaxed);
    channel_.resets.store(resets, kRelaxed);
    channel_.silent.store(master_.quiet() && std::ranges::all_of(loaded_, &Part::silent), kRelaxed);
    channel_.handled.store(handled_, std::memory_order_release);
}

}  // namespace rumore
