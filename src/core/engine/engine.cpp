#include "rumore/engine.h"

#include "core/engine/prepare_sound.h"
#include "core/engine/synth.h"

namespace rumore {
namespace {

std::size_t sound_parameter_called(std::string_view id) {
    if (const auto parameter = find_sound_parameter(id)) return *parameter;
    throw std::invalid_argument("no parameter that names a sound is called " + std::string(id));
}

}  // namespace

struct Engine::State : Synth {
    explicit State(const EngineSettings& given) : Synth(given) {
        sender.sounds().loader = [this](const SoundKey& key) { shelve(key); };
    }

    void shelve(const SoundKey& key) {
        const auto found = given_sounds.find(key.name);
        sender.sounds().put(key, found == given_sounds.end() ? nullptr : prepare_sound(found->second, key.use));
    }

    std::map<std::string, std::shared_ptr<const Sound>> given_sounds;
};

Engine::Engine(const EngineSettings& settings) : state_(std::make_unique<State>(settings)) {}
Engine::~Engine() = default;

void Engine::load(int part, const Patch& patch, std::uint64_t frame) { state_->sender.load(part, patch, frame); }

void Engine::replace_zones(int part, int first, int count, std::span<const Zone> zones, std::uint64_t frame) {
    state_->sender.replace_zones(part, {first, count}, zones, frame);
}

void Engine::send(const Event& event) {
    std::visit([&](const auto& action) { state_->sender.send({event.frame, event.part, action}); }, event.action);
}

void Engine::set_sound(std::string_view name, std::span<const float> samples, int rate, std::size_t cycle_length) {
    if (rate < 1000 || rate > 768000)
        throw std::invalid_argument("a sound's rate must be from 1000 to 768000, not " + std::to_string(rate));
    if (samples.empty()) {
        state_->given_sounds.erase(std::string(name));
    } else {
        std::vector<float> finite(samples.begin(), samples.end());
        std::ranges::replace_if(finite, [](float sample) { return !(std::abs(sample) < kRunaway); }, 0.0F);
        state_->given_sounds[std::string(name)] =
            std::make_shared<const Sound>(Sound::of(std::move(finite), static_cast<float>(rate), cycle_length));
    }
    for (const SoundKey& key : state_->sender.sounds().keys()) {
        if (key.name == name) state_->shelve(key);
    }
}

void Engine::name_sound(int part, std::string_view id, std::string_view name, std::uint64_t frame) {
    state_->sender.name_sound(part, sound_parameter_called(id), std::string(name), frame);
}

void Engine::name_zone_sound(int part, int zone, std::string_view id, std::string_view name, std::uint64_t frame) {
    state_->sender.name_sound(part, sound_parameter_called(id), std::string(name), frame, zone);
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
