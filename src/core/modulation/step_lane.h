#pragma once

#include "core/modulation/cycle.h"

RUMORE_KERNEL_BEGIN

class StepLane {
public:
    explicit StepLane(const Scope& scope)
        : cycle_(scope),
          length_(scope("length")),
          smooth_(scope("smooth")),
          values_(scope.each<Knob, modulation::kSteps>("value")) {}

    [[nodiscard]] bool shared(const Settings& settings) const { return cycle_.shared(settings); }

    Vec advance(const Voices& voices, const Notes& notes, Cycle::State& state) const {
        cycle_.advance(voices, notes, state);
        const Vec length = voices[length_];
        const Vec step = state.count - length * floor((state.count + 0.5F) / length);
        if (!voices.settings.on(smooth_)) return value_of(voices, step);
        const Vec previous = select(step == 0.0F, length, step) - 1.0F;
        const Vec share = min(state.phase / max(voices[smooth_], 1e-9F), 1.0F);
        return mix(value_of(voices, previous), value_of(voices, step), share);
    }

    [[nodiscard]] Knob length() const { return length_; }

private:
    [[nodiscard]] Vec value_of(const Voices& voices, Vec step) const {
        Vec value = 0.0F;
        for (int index = 0; index < modulation::kSteps; ++index) {
            value = select(step == static_cast<float>(index), voices[values_[index]], value);
        }
        return value;
    }

    Cycle cycle_;
    Knob length_, smooth_;
    std::array<Knob, modulation::kSteps> values_;
};

RUMORE_KERNEL_END
