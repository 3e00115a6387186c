#pragma once

#include <utility>
#include <vector>

#include "core/dsp/declicker.h"
#include "core/effects/effect.h"

namespace rumore {

/// Declicks an effect's output when any choice or switch in its table changes.
class EffectDeclicker {
public:
    explicit EffectDeclicker(std::string_view effect) {
        const std::string prefix = std::string(effect) + '/';
        for (const Parameter& parameter : parameters()) {
            if (parameter.type != ParameterType::Float && parameter.id.starts_with(prefix))
                switches_.push_back({Scope(parameter.id).knob(), parameter.initial});
        }
    }

    /// Call on every tick in which the effect is awake.
    void process(const PartControls& controls, StereoRow& audio) {
        bool jumped = controls.jumped;
        if (std::exchange(edits_, controls.settings.edits) != controls.settings.edits) {
            for (auto& [knob, last] : switches_)
                jumped |= std::exchange(last, controls.settings[knob]) != controls.settings[knob];
        }
        if (std::exchange(next_tick_, controls.tick.number + 1) != controls.tick.number) {
            declicker_.clear();
        } else if (jumped) {
            declicker_.start(controls.tick.rate);
        }
        const Declicker::FadeIn fade = declicker_.fade_in();
        scale(audio, fade.from, fade.to);
        declicker_.finish_tick(audio);
    }

private:
    struct Switch {
        Knob knob;
        float last;
    };

    std::vector<Switch> switches_;
    std::uint64_t edits_ = 0;
    std::uint64_t next_tick_ = 0;
    Declicker declicker_;
};

}  // namespace rumore
