#pragma once

#include "core/dsp/tick.h"
#include "rumore/events.h"

namespace rumore {

/// Counts beats, by itself or in step with an outside clock.
class Metronome {
public:
    void set(const event::Tempo& tempo, Tick& tick) {
        beats_a_second_ = tempo.beats_a_minute / 60.0;
        begin_tick(tick);
    }

    /// Leaning the tempo closes the gap in about two beats, and no LFO or step jumps.
    void follow(const event::Beat& beat, int offset, Tick& tick) {
        const double gap = beat.position - (tick.beat + tick.beats_a_frame * offset);
        const bool jump = beat.jump || std::abs(gap) > 1;
        if (jump) tick.beat += gap;
        lean_ = jump ? 0 : std::clamp(gap / 2, -0.1, 0.1);
        lean_until_ = tick.beat + 0.5;
    }

    void begin_tick(Tick& tick) const {
        tick.beats_a_frame = beats_a_second_ * (1 + (tick.beat < lean_until_ ? lean_ : 0)) / tick.rate;
    }

private:
    double beats_a_second_ = 2;
    double lean_ = 0;
    double lean_until_ = 0;  ///< So that the tempo comes back if the clock stops.
};

}  // namespace rumore
