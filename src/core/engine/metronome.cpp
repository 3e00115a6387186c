#include "core/engine/metronome.h"

#include "core/notes/midi_clock.h"

namespace rumore {

void Metronome::set(const event::Tempo& tempo, int offset) {
    tempo_ = wanted_tempo_ = tempo.beats_a_minute;
    update_speed(offset);
}

void Metronome::set(const event::Beat& beat, int offset) {
    const double gap = beat.position - (tick_.beat + tick_.beats_a_frame * offset);
    const bool jump = beat.jump || std::abs(gap) > 1;
    if (jump) tick_.beat += gap;
    lean_ = jump ? 0 : std::clamp(gap / 2, -0.1, 0.1);
    lean_until_ = jump ? 0 : tick_.beat + 0.5;
    outside_ = {};
}

void Metronome::follow_tempo(const MidiMessage& tempo, int offset) {
    wanted_tempo_ = tempo.value;
    if (std::abs(wanted_tempo_ / tempo_ - 1) <= tempo.detail) return;
    tempo_ = wanted_tempo_;
    update_speed(offset);
}

void Metronome::follow_beat(const MidiMessage& beat, int offset) {
    const double start = beat.value - tick_.beats_a_frame * offset;
    // A count that is a little ahead waits rather than going back, so that no step plays twice.
    const bool jump = beat.number != 0 || tick_.beat - start > 0.25;
    tick_.beat = jump ? start : std::max(tick_.beat, start);
    tick_.outside_clock = true;
    const double speed = beat.detail > 0 ? beat.detail / (60.0 * tick_.rate) : tick_.beats_a_frame;
    outside_ = {.beat = beat.value - speed * offset,
                .beats_a_frame = speed,
                .limit = beat.clock == ClockSource::Midi ? beat.value + 1.5 / MidiClock::kPulsesABeat : HUGE_VAL,
                .ticks_left = ticks_in(PulseFit::kLongestGap, tick_.rate)};
}

void Metronome::begin_tick() {
    // At this share of the tempo a second, the longest delay of four seconds bends by 3.5 cents.
    constexpr double kFastestDrift = 0.0005;
    const double step = tempo_ * kFastestDrift * kTick / tick_.rate;
    tempo_ = std::clamp(wanted_tempo_, tempo_ - step, tempo_ + step);
    tick_.outside_clock = outside_.ticks_left > 0 || tick_.beat < lean_until_;
    update_speed(0);
}

void Metronome::end_tick() {
    if (outside_.ticks_left == 0) {
        tick_.beat += tick_.beats_a_frame * kTick;
        return;
    }
    --outside_.ticks_left;
    outside_.beat += outside_.beats_a_frame * kTick;
    tick_.beat = std::max(tick_.beat, std::min(outside_.beat, outside_.limit));
}

/// The beat on frame `offset` stays what it was.
void Metronome::update_speed(int offset) {
    const double speed = tempo_ / 60 * (1 + (tick_.beat < lean_until_ ? lean_ : 0)) / tick_.rate;
    tick_.beat += (tick_.beats_a_frame - speed) * offset;
    tick_.beats_a_frame = speed;
}

}  // namespace rumore
