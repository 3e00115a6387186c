// The clock of an LFO or a step lane.
#pragma once

#include "core/modulation/parameters.h"
#include "core/voice/notes.h"
#include "core/voice/voices.h"

RUMORE_KERNEL_BEGIN

class Cycle {
public:
    /// As it stands at the end of the tick.
    struct State {
        Vec phase;           ///< 0..1
        Vec count;           ///< Whole cycles so far.
        Vec rounding_error;  ///< Kahan compensation, which keeps the slowest rates exact.
        SkippedTickDetector skipped_ticks;
    };

    explicit Cycle(const Scope& scope) : rate_(scope("rate")), sync_(scope("sync")), retrigger_(scope("retrigger")) {}

    /// True if the part has one for all its notes.
    [[nodiscard]] bool shared(const Settings& settings) const { return settings[retrigger_] == 0; }

    /// A cycle that runs `once` belongs to its note, and stops just short of its end.
    void advance(const Voices& voices, const Notes& notes, State& state, bool once = false) const {
        const Tick& tick = voices.tick;
        const double beats = sync_beats(voices.settings.integer(sync_));
        if (beats > 0 && shared(voices.settings) && !once) {
            const double cycles = std::max(tick.beat + tick.beats_a_frame * kTick, 0.0) / beats;
            state.phase = static_cast<float>(cycles - std::floor(cycles));
            state.count = static_cast<float>(static_cast<std::int64_t>(cycles) % kCountLimit);
            return;
        }
        if (tick.slept > 0 && shared(voices.settings) && !once) catch_up(voices, state);
        const Mask restart = state.skipped_ticks.fresh(voices) | mask_of(notes.struck);
        const Vec speed = beats > 0 ? static_cast<float>(tick.beats_a_frame / beats) : voices[rate_] * (1 / tick.rate);
        const Vec from = except(restart, state.phase);
        const Vec distance = max(speed * notes.frames_played() + except(restart, state.rounding_error), 0.0F);
        const Vec end = from + distance;
        state.rounding_error = distance - (end - from);
        state.phase = fraction(end);
        state.count = except(restart, state.count) + floor(end);
        state.count -= only(state.count >= float{kCountLimit}, float{kCountLimit});
        if (once) {
            state.phase = select(state.count > 0.0F, kLastPhase, min(state.phase, kLastPhase));
            state.count = 0.0F;
        }
    }

private:
    /// A cycle that the notes share runs on while nothing sounds.
    void catch_up(const Voices& voices, State& state) const {
        const Tick& tick = voices.tick;
        const double missed = double{first(voices[rate_])} * kTick * static_cast<double>(tick.slept) / tick.rate;
        const double cycles = double{first(state.count)} + first(state.phase) + missed;
        state.phase = std::min(static_cast<float>(cycles - std::floor(cycles)), kLastPhase);
        state.count = static_cast<float>(static_cast<std::int64_t>(cycles) % kCountLimit);
        state.skipped_ticks.next_tick = tick.number;
    }

    /// Every length from 1 to 16 divides it, and a float counts to it exactly.
    static constexpr int kCountLimit = 720720;
    /// Far enough below 1 to stay there when an LFO adds its own phase.
    static constexpr float kLastPhase = 1 - 0x1p-20F;

    Knob rate_, sync_, retrigger_;
};

RUMORE_KERNEL_END
