#pragma once

#include "core/modulation/cycle.h"

RUMORE_KERNEL_BEGIN

class Lfo {
public:
    struct State {
        Cycle::State cycle;
        Vec depth;
    };

    explicit Lfo(const Scope& scope)
        : cycle_(scope), wave_(scope("wave")), phase_(scope("phase")), fade_(scope("fade")) {}

    [[nodiscard]] bool shared(const Settings& settings) const { return cycle_.shared(settings); }

    Vec advance(const Voices& voices, const Notes& notes, State& state) const {
        cycle_.advance(voices, notes, state.cycle);
        const Vec turns = state.cycle.phase + voices[phase_];
        const Vec x = fraction(turns);
        const auto drawn = [&](float ahead) {
            return bipolar(draw(voices.random(wave_), to_int(state.cycle.count + floor(turns) + ahead)));
        };
        switch (voices.settings.choice<modulation::LfoWave>(wave_)) {
        case modulation::LfoWave::Sine: break;
        case modulation::LfoWave::Triangle: return 1.0F - 4.0F * abs(fraction(x + 0.25F) - 0.5F);
        case modulation::LfoWave::Saw: return 2.0F * x - 1.0F;
        case modulation::LfoWave::Square: return select(x < 0.5F, Vec(1.0F), Vec(-1.0F));
        case modulation::LfoWave::Held: return drawn(0);
        case modulation::LfoWave::Drift: return mix(drawn(0), drawn(1), x * x * (3.0F - 2.0F * x));
        }
        return sin_turns(x);
    }

    /// Each note fades in by itself, even an LFO that the part shares.
    Vec faded(Vec value, const Voices& voices, const Notes& notes, State& state) const {
        if (!voices.settings.on(fade_)) {
            state.depth = 1.0F;
            return value;
        }
        const Vec step = notes.frames_played() / max(voices[fade_] * voices.tick.rate, 1.0F);
        state.depth = min(except(mask_of(notes.struck), state.depth) + step, 1.0F);
        return value * state.depth;
    }

private:
    Cycle cycle_;
    Knob wave_, phase_, fade_;
};

RUMORE_KERNEL_END
