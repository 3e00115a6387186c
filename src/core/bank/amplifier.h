// The end of a voice: envelope 1, velocity, level and pan, and the sum of all voices.
#pragma once

#include "core/dsp/declicker.h"
#include "core/modulation/envelope.h"
#include "core/voice/mix.h"

RUMORE_KERNEL_BEGIN

class Amplifier {
public:
    struct Outcome {
        LaneSet ended = 0;
        LaneSet broken = 0;  ///< Went non-finite, and were kept out of the sum.
    };

    /// The voices of all groups through one tick. Only a group that is alone can fold it.
    struct Sum {
        explicit Sum(Fold fold) { mix.layout = fold; }

        Mix mix;
    };

    explicit Amplifier(int groups) : states_(groups) {}

    /// After a `jump`, the voices that were sounding fade in again over a prediction of their old sound.
    void begin_tick(const Tick& tick, bool jump);

    /// Adds a group's voices to the sum. Those in `notes.fading` fade out.
    Outcome add(const Voices& voices, Notes& notes, const Envelope& envelope, const Envelope::State& contour, Mix& mix,
                Sum& sum);

    /// MIDI's expression pedal is a gain, unless the patch has a use of its own for it.
    bool expression_is_gain = true;

    /// Gives out the tick's sum.
    void collect(const Sum& sum, StereoRow& audio);

    /// The voice's power in the last tick, on no particular scale.
    float loudness(int voice) {
        const State& state = states_[voice / kLanes];
        return (state.layout.total(state.energy) * square(state.gain))[voice % kLanes];
    }

private:
    struct State {
        bool panned;
        bool steady;  ///< The gains stay as they are until the voices are stirred.
        Fold layout;
        Vec fade;
        Ramp left;
        Ramp right;
        Vec energy;  ///< Before the gain, and folded as `layout`.
        Vec gain;
        Vec held_through_jump;  ///< 1 or 0. A note that starts with the jump, or after it, keeps its attack.
    };

    Fader fader(const Voices& voices, const Notes& notes, State& state);

    Scope scope_{"voice"};
    Knob level_ = scope_("level"), pan_ = scope_("pan"), velocity_ = scope_("velocity");
    Block deviation_;  ///< Of the level, for the group being rendered.
    PerGroup<State> states_;
    Declicker declicker_;
    Declicker::FadeIn fade_in_;
    bool jumped_ = false;
    std::uint64_t next_tick_ = 0;
};

RUMORE_KERNEL_END
