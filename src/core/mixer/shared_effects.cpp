#include "core/mixer/shared_effects.h"

namespace rumore {

SharedEffects::SharedEffects(SourceMemory& memory) : rate_(memory.rate) {
    for (const Parameter& parameter : parameters()) settings_.values.push_back(parameter.initial);
    settings_.moving.resize(parameters().size());
    glides_.reserve(parameters().size());
    for (std::size_t send = 0; send < kNames.size(); ++send) {
        const auto effect =
            static_cast<std::size_t>(std::ranges::find(kEffectNames, kNames[send]) - kEffectNames.begin());
        Modules built = chosen_target().make_modules(ModuleSet().set(kSourceNames.size() + effect), 0, memory);
        returns_[send].slot.adopt(built.effects[effect]);
        settings_.values[returns_[send].level_knob.index] = 1;
    }
    values_ = settings_.values;
}

void SharedEffects::set(ParameterIndex index, float value) {
    const Parameter& parameter = parameters()[index];
    if (parameter.id.ends_with("/keep_dry")) return;
    const int ticks = ringing() ? ticks_in(kGlideSeconds, rate_) : 0;
    value = parameter.constrain(value);
    for (Return& effect : returns_) {
        if (index == effect.level_knob.index) return effect.level.move_to(value, effect.slot.awake() ? ticks : 0);
    }
    settings_.values[index] = value;
    ++settings_.edits;
    std::erase_if(glides_, [&](const Glide& glide) { return glide.index == index; });
    if (ticks > 0 && parameter.type == ParameterType::Float) {
        glides_.push_back({index, parameter.position_of(values_[index]), ticks});
    } else {
        values_[index] = value;
    }
}

int SharedEffects::render(const Tick& tick, Bus& output) {
    glide();
    int resets = 0;
    for (Return& effect : returns_) {
        if (!effect.input.active() && !effect.slot.awake()) {
            effect.level.advance();
            continue;
        }
        resets += effect.slot.process({tick, settings_, values_}, effect.input.write()) ? 0 : 1;
        output.add(effect.input.audio(), effect.level);
        effect.input.clear();
    }
    return resets;
}

void SharedEffects::fade_tails() {
    for (Return& effect : returns_) effect.slot.fade_tail(rate_);
}

void SharedEffects::glide() {
    for (Glide& glide : glides_) {
        const Parameter& parameter = parameters()[glide.index];
        const float target = settings_.values[glide.index];
        glide.position =
            std::lerp(glide.position, parameter.position_of(target), 1 / static_cast<float>(glide.ticks_left));
        values_[glide.index] = --glide.ticks_left == 0 ? target : parameter.value_at(glide.position);
    }
    std::erase_if(glides_, [](const Glide& glide) { return glide.ticks_left == 0; });
}

}  // namespace rumore
