#pragma once

#include "core/modulation/parameters.h"
#include "core/voice/notes.h"
#include "core/voice/voices.h"

RUMORE_KERNEL_BEGIN

/// start → peak → sustain → hold level → end, with every corner on its exact frame.
class Envelope {
public:
    struct Position {
        Vec stage;
        Vec progress;  ///< 0..1 through the stage, so that a time may change while it runs.
        Vec from;
        Vec level;
    };

    /// What holds for as long as the stage does, unless the parameters change.
    struct Course {
        Vec goal;
        Vec pace;  ///< Progress in a frame, and 0 in a stage that waits.
        Vec bend;
        bool curved;
    };

    struct State {
        Position now;
        Position before;  ///< At the start of the tick.
        Course course;
        bool resting;       ///< Every voice is at its sustain.
        LaneSet turning;    ///< Have a corner or a sharp bend in this tick, which a ramp would miss.
        LaneSet releasing;  ///< Start their release in this tick.
        SkippedTickDetector skipped_ticks;
    };

    explicit Envelope(const Scope& scope);

    /// Moves on by a tick, and returns the level at its end. Unless it is `disturbed`, the notes and the envelope's
    /// parameters must be as they were in the last tick.
    Vec advance(const Voices& voices, const Notes& notes, bool disturbed, State& state) const;

    /// The level at every frame of the tick that `advance` has just passed.
    void trace(const Voices& voices, const Notes& notes, const State& state, Block& levels) const;

    static Mask finished(const State& state) { return state.now.stage == kDone; }

    /// The stage as the live feed numbers it, plus the share of it that is done.
    static float shown_position(const State& state, int lane) {
        constexpr std::array<float, 6> kNumbers{1, 3, 2, 4, 5, 6};
        const auto stage = static_cast<std::size_t>(state.now.stage[lane]);
        return kNumbers[std::min(stage, kNumbers.size() - 1)] + state.now.progress[lane];
    }

private:
    static constexpr float kAttack = 0, kDecay = 1, kHold = 2, kSustain = 3, kRelease = 4, kDone = 5;
    /// An exponential stage falls 60 dB in its time, and takes this share of it more to land.
    static constexpr float kLanding = 0.05F;

    struct Gates {
        Mask fresh, struck, lifted;
        Vec onset, lifted_at;
    };

    bool coast(const Voices& voices, State& state) const;
    void steer(const Voices& voices, const Notes& notes, Mask fresh, State& state) const;
    Mask run(const Voices& voices, const Gates& gates, float first, float last, Position& position,
             Course& course) const;
    Mask pass(const Voices& voices, Vec frames, Position& position, Course& course) const;
    [[nodiscard]] Vec level_at(const Voices& voices, const Position& position, const Course& course) const;
    [[nodiscard]] LaneSet sharply_bent(const Voices& voices, const State& state) const;
    [[nodiscard]] Vec held_level(const Voices& voices) const;

    Knob attack_, decay_, hold_, release_, start_, peak_, sustain_, hold_level_, end_, curve_, mode_, fall_,
        attack_curve_;
};

RUMORE_KERNEL_END
