#include "rumore/engine.h"

#include "core/engine/synth.h"

namespace rumore {

struct Engine::State : Synth {
    using Synth::Synth;
};

Engine::Engine(const EngineSettings& settings) : state_(std::make_unique<State>(settings)) {}
Engine::~Engine() = default;

void Engine::load(int part, const Patch& patch, std::uint64_t frame) { state_->sender.load(part, patch, frame); }

void Engine::send(const Event& event) {
    std::visit([&](const auto& action) { state_->sender.send({event.frame, event.part, action}); }, event.action);
}

bool Engine::maintain() { return state_->sender.maintain(); }

void Engine::send_midi(std::span<const std::uint8_t> bytes, std::size_t offset) noexcept {
    state_->renderer.receive_midi(0, bytes, state_->frames() + kLookahead + offset);
}

void Engine::process(const float* input, float* output, std::size_t frames) noexcept {
    state_->renderer.process(input, InterleavedBuffers(output, 1).buffers(), frames);
}

void Engine::process_planar(const float* input, std::span<float* const> outputs, std::size_t frames) noexcept {
    const std::size_t used = std::min<std::size_t>(outputs.size() / 2, kOutputs) * 2;
    state_->renderer.process(input, {outputs.first(used)}, frames);
    for (float* unused : outputs.subspan(used)) std::fill_n(unused, frames, 0.0F);
}

void Engine::report_load(float load, std::size_t frames) noexcept { state_->renderer.report_load(load, frames); }

EngineStatus Engine::status() const { return state_->status(); }
const EngineSettings& Engine::settings() const { return state_->settings; }

}  // namespace rumore
