#pragma once

#include <random>

#include "rumore/engine.h"

namespace rumore::test {

/// The standard's distributions differ between libraries; this does not.
struct Chance {
    std::mt19937 bits;

    float unit() { return static_cast<float>(bits() >> 8) * 0x1p-24F; }
    std::size_t below(std::size_t count) { return bits() % count; }
    /// Half of the time it is at an end of the range.
    float extreme(const Parameter& parameter) {
        const std::size_t kind = parameter.type == ParameterType::Choice ? 2 : below(4);
        return parameter.value_at(kind < 2 ? static_cast<float>(kind) : unit());
    }
};

inline Patch random_patch(Chance& chance) {
    Patch patch;
    for (std::size_t index = 0; index < parameters().size(); ++index) {
        if (chance.below(3) > 0) patch.values[index] = chance.extreme(parameters()[index]);
    }
    patch.set("voice/level", 2);
    patch.set("env/1/attack", 0.001F);
    return patch;
}

inline Event::Action random_action(Chance& chance) {
    const auto key = static_cast<float>(chance.below(16) * 8 + 7);
    const auto index = static_cast<ParameterIndex>(chance.below(parameters().size()));
    switch (chance.below(12)) {
    case 0:
    case 1:
    case 2: return event::NoteOn{key, 127};
    case 3: return event::NoteOff{key};
    case 4: return event::ChannelControl{static_cast<event::Control>(chance.below(14)), chance.unit()};
    case 5: return event::Sequencer{chance.below(2) == 0};
    case 6: return event::Drone{chance.below(2) == 0, 20 + 19000 * chance.unit()};
    default: return event::SetParameter{index, chance.extreme(parameters()[index])};
    }
}

inline std::vector<float> render(Engine& engine, std::size_t frames) {
    std::vector<float> audio(2 * frames);
    std::vector<float> input(frames);
    for (std::size_t frame = 0; frame < frames; ++frame) input[frame] = static_cast<float>(frame % 97) / 97 - 0.5F;
    engine.process(input.data(), audio.data(), frames);
    return audio;
}

}  // namespace rumore::test
