// Runs the modulators and the routes, for each group of voices and for the part as a whole.
#pragma once

#include "core/modulation/controls.h"
#include "core/modulation/envelope.h"
#include "core/modulation/follower.h"
#include "core/modulation/lfo.h"
#include "core/modulation/step_lane.h"
#include "core/modulation/voice_view.h"

RUMORE_KERNEL_BEGIN

class Matrix {
public:
    /// The part takes the group after the voices' last.
    explicit Matrix(int groups);

    /// First in a tick. What belongs to a voice is taken from voice `newest`, if that is not −1.
    void run_part(const Voices& part, const Notes& notes, int newest, Controls& controls);
    void run_group(const Voices& voices, const Notes& notes, Controls& controls);

    /// True if a route reads the input, or an LFO or step lane that the part shares.
    [[nodiscard]] bool needs_part(const Controls& controls) const;

    /// The first envelope is the amplifier's.
    [[nodiscard]] const Envelope& envelope(int index) const { return envelopes_[index]; }
    const Envelope::State& envelope_state(const Voices& voices, int index) { return states_[voices].envelopes[index]; }
    /// True if any envelope has a corner or a sharp bend in the tick that the group has just run.
    bool turning(const Voices& voices) { return states_[voices].turning != 0; }
    Vec signal(const Voices& voices, modulation::Signal which) { return states_[voices].signals[which]; }

    /// Adds a voice's targets and modulators as its last tick left them. For −1 it adds the part's targets.
    void view(int voice, const Controls& controls, modulation::VoiceView& shown);

private:
    using Signal = modulation::Signal;

    struct State {
        modulation::SignalSet changed;  ///< When they were last computed.
        LaneSet turning;
        std::array<Vec, modulation::kSlots> targets;  ///< Their values, by Task::row.
        std::array<Vec, modulation::SignalCount> signals;
        std::array<Envelope::State, modulation::kEnvelopes> envelopes;
        std::array<Lfo::State, modulation::kLfos> lfos;
        std::array<Cycle::State, modulation::kStepLanes> steps;
    };

    [[nodiscard]] bool shared(Signal signal, const Settings& settings) const;
    template <class ValueOf>
    void run(const Voices& voices, Controls& controls, const ValueOf& value_of);
    Vec compute(Signal signal, bool reshaped, const Voices& voices, const Notes& notes, const Controls& controls);

    int part_;
    int last_group_ = -1;
    PerGroup<State> states_;
    std::array<Envelope, modulation::kEnvelopes> envelopes_;
    std::array<Lfo, modulation::kLfos> lfos_;
    std::array<StepLane, modulation::kStepLanes> steps_;
    modulation::Follower follower_;
};

RUMORE_KERNEL_END
