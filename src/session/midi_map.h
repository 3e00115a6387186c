// Learned MIDI controls.
#pragma once

#include "session/midi_feedback.h"

namespace rumore {

/// As /midi/map lists it.
Command describe(const Binding& binding);

/// The parameter that a control sets. Nothing for a trigger.
std::optional<ValueId> value_of(const Binding& binding);

/// Where a value lies between the control's two ends, from 0 to 1.
float position_in(const Binding& binding, ValueId id, float value);

class MidiMap {
public:
    explicit MidiMap(Rack& rack) : rack_(rack) {}

    /// The next control to move takes this address, mode and range.
    void learn(Binding binding);
    void cancel();
    void forget(const std::string& address);

    /// What a move of this control would act on. `move` is of a learned kind, here and below.
    [[nodiscard]] Reach::Lanes lanes_of(const MidiMessage& move) const;

    /// True if this LearnedProgram is a button, or is about to become one.
    [[nodiscard]] bool takes(const MidiMessage& program) const;

    /// Returns false if the control is not mapped. The messages of buttons to fire are added to `fired`.
    bool move(const MidiMessage& move, std::uint64_t frame, std::vector<std::string>& fired);

    MidiFeedback& feedback() { return feedback_; }

private:
    /// Where a control stands, and what it last set.
    struct ControlState {
        std::optional<int> bits;  ///< Both bytes.
        std::optional<float> knob;
        std::optional<float> value;
        float position = 0;
    };

    void set_learning(std::optional<Binding> binding);
    void replace(const std::function<bool(const Binding&)>& is_old, const std::optional<Binding>& added);
    void bind(const MidiMessage& move);
    void turn(const Binding& binding, ValueId id, const MidiMessage& move, ControlState& state, std::uint64_t frame);

    Rack& rack_;
    MidiFeedback feedback_;
    std::optional<Binding> learning_;
    std::map<std::tuple<std::string, int, Binding::Kind, int>, ControlState> states_;
};

}  // namespace rumore
