#include "core/engine/synth.h"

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

Synth::Synth(const EngineSettings& given, Mode mode)
    : settings(checked(given)),
      memory_(settings.voices, static_cast<float>(settings.rate)),
      sender(settings, link, memory_, mode == Mode::Live),
      renderer(settings, link, memory_, mode == Mode::Live) {}

EngineStatus Synth::status() const {
    const bool all_handled = sender.all_handled();
    return {.frames = link.frames,
            .voices = link.voices,
            .silent = all_handled && link.silent,
            .stolen_voices = link.stolen_voices,
            .shed_voices = link.shed_voices,
            .skipped_grains = link.skipped_grains,
            .resets = link.resets,
            .dropped_events = sender.dropped() + link.dropped_midi,
            .late_events = link.late_events};
}

}  // namespace rumore
