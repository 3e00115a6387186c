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
        : cycle_(scope),
          wave_(scope("wave")),
          phase_(scope("phase")),
          fade_(scope("fade")),
          smooth_(scope("smooth")),
          unipolar_(scope("unipolar")),
          once_(scope("once")) {}

    /// One that runs once has to start with each note, whatever `retrigger` says.
    [[nodiscard]] bool shared(const Settings& settings) const {
        return cycle_.shared(settings) && settings[once_] == 0;
    }

    Vec advance(const Voices& voices, const Notes& notes, State& state) const {
        cycle_.advance(voices, notes, state.cycle, voices.settings[once_] != 0);
        const Vec value = wave(voices, state.cycle);
        return voices.settings[unipolar_] != 0 ? 0.5F * value + 0.5F : value;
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

    [[nodiscard]] Knob phase() const { return phase_; }

private:
    static Vec smoothstep(Vec x) { return x * x * (3.0F - 2.0F * x); }

    [[nodiscard]] Vec wave(const Voices& voices, const Cycle::State& cycle) const {
        const Vec turns = cycle.phase + voices[phase_];
        const Vec x = fraction(turns);
        const auto drawn = [&](float ahead) {
            return bipolar(draw(voices.random(wave_), to_int(cycle.count + floor(turns) + ahead)));
        };
        const bool smooth = voices.settings.on(smooth_);
        // How much of a step has been taken, this share of a cycle after it.
        const auto taken = [&](Vec since) {
            return smoothstep(min((since + 1e-9F) / (0.5F * voices[smooth_] + 1e-9F), 1.0F));
        };
        switch (voices.settings.choice<modulation::LfoWave>(wave_)) {
        case modulation::LfoWave::Sine: break;
        case modulation::LfoWave::Triangle: return 1.0F - 4.0F * abs(fraction(x + 0.25F) - 0.5F);
        case modulation::LfoWave::Saw: return smooth ? mix(1.0F, 2.0F * x - 1.0F, taken(x)) : 2.0F * x - 1.0F;
        case modulation::LfoWave::Square: {
            const Vec side = select(x < 0.5F, Vec(1.0F), Vec(-1.0F));
            return smooth ? mix(-side, side, taken(x - except(x < 0.5F, 0.5F))) : side;
        }
        case modulation::LfoWave::Held: return smooth ? mix(drawn(-1), drawn(0), taken(x)) : drawn(0);
        case modulation::LfoWave::Drift: return mix(drawn(0), drawn(1), smoothstep(x));
        }
        return sin_turns(x);
    }

    Cycle cycle_;
    Knob wave_, phase_, fade_, smooth_, unipolar_, once_;
};

RUMORE_KERNEL_END
