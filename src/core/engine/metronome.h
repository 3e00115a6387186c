#pragma once

#include "core/dsp/tick.h"
#include "core/notes/midi_message.h"

namespace rumore {

/// Counts beats, by itself or in step with an outside clock. Under an outside clock `Tick::beat` follows every pulse,
/// while `Tick::beats_a_frame` hardly moves: a synced delay would turn each correction into a bend.
/// An `offset` is a frame within the coming tick.
class Metronome {
public:
    explicit Metronome(Tick& tick) : tick_(tick) {}

    void set(const event::Tempo& tempo, int offset);
    /// Leaning the tempo closes the gap in about two beats, and no LFO or step jumps.
    void set(const event::Beat& beat, int offset);

    /// These take an outside clock's Tempo and Beat.
    void follow_tempo(const MidiMessage& tempo, int offset);
    void follow_beat(const MidiMessage& beat, int offset);

    void begin_tick();
    void end_tick();

private:
    /// Where the outside clock is thought to be.
    struct Outside {
        double beat = 0;  ///< At the start of the tick.
        double beats_a_frame = 0;
        double limit = 0;    ///< The count waits here for a pulse that is late.
        int ticks_left = 0;  ///< Until the clock counts as stopped, and the count goes on by itself.
    };

    void update_speed(int offset);

    Tick& tick_;
    double tempo_ = 120;
    double wanted_tempo_ = 120;
    double lean_ = 0;
    double lean_until_ = 0;  ///< So that the tempo comes back if the clock stops.
    Outside outside_;
};

}  // namespace rumore
