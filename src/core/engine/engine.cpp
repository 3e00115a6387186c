#include "rumore/engine.h"

#include "core/engine/renderer.h"
#include "core/engine/sender.h"

namespace rumore {
namespace {

EngineSettings checked(const EngineSettings& settings) {
    if (settings.rate < 8000 || settings.rate > 192000) {
        throw std::invalid_argument("the rate must be from 8000 to 192000, not " + std::to_string(settings.rate));
    }
    if (settings.voices < 1 || settings.voices > engine::kMostVoices) {
        throw std::invalid_argument("there can be 1 to 1024 voices, not " + std::to_string(settings.voices));
    }
    return settings;
}

}  // namespace

struct Engine::State {
    explicit State(const EngineSettings& given) : settings(checked(given)) {}

    EngineSettings settings;
    SourceMemory memory{settings.voices, static_cast<float>(settings.rate)};
    Channel channel;
    Sender sender{settings, channel, memory};
    Renderer renderer{settings, channel, memory};
};

Engine::Engine(const EngineSettings& settings) : state_(std::make_unique<State>(settings)) {}
Engine::~Engine() = default;

void Engine::load(int part, const Patch& patch, std::uint64_t frame) { state_->sender.load(part, patch, frame); }
void Engine::send(const Event& event) { state_->sender.send(event); }
bool Engine::maintain() { return state_->sender.maintain(); }

void Engine::process(const float* input, float* output, std::size_t frames) noexcept {
    state_->renderer.process(input, output, frames);
}
void Engine::report_load(float load, std::size_t frames) noexcept { state_->renderer.report_load(load, frames); }

EngineStatus Engine::status() const {
    const Channel& channel = state_->channel;
    const bool all_handled = state_->sender.all_handled();
    return {channel.frames,        channel.voices,          all_handled && channel.silent,
            channel.stolen_voices, channel.shed_voices,     channel.skipped_grains,
            channel.resets,        state_->sender.dropped()};
}

const EngineSettings& Engine::settings() const { return state_->settings; }

}  // namespace rumore
