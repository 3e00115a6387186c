#pragma once

#include "core/engine/metronome.h"
#include "core/engine/parts.h"
#include "core/notes/controllers.h"

namespace rumore {

/// Turns decoded MIDI into events for the parts that listen, on the audio thread.
/// An `offset` is a frame within the coming tick.
class NoteRouter {
public:
    NoteRouter(Parts& parts, Metronome& metronome, Master& master)
        : parts_(parts), metronome_(metronome), master_(master) {}

    /// `origin` holds a message::Midi.
    void route(const Message& origin, int offset);

    void set_input(std::uint8_t part, const event::PartInput& input, int offset);
    void hand_over(std::uint8_t part, const event::PartInput& input, int offset);

    void set(const event::MasterGain& gain, int offset);
    void set(const message::ChooseClock& clock, int /*offset*/) { clock_ = clock.source; }
    void set(const message::RestoreZones& restore, int offset);
    void set(const message::RestoreBendRange& restore, int offset);

    [[nodiscard]] ClockSource clock() const { return clock_; }
    /// The parts that a message concerns.
    [[nodiscard]] PartSet recipients(const MidiMessage& message) const;

    /// The frame of the last message that it routed.
    [[nodiscard]] std::uint64_t now() const { return parts_.context.tick.first_frame() + offset_; }

private:
    /// What System Exclusive messages have set, on top of the scene's volume and tuning.
    struct MidiMaster {
        float gain = 1;
        float fine_tuning = 0;
        float coarse_tuning = 0;
    };

    void set_master(const MidiMessage& message);
    void route_to(std::uint8_t part, const MidiMessage& message);
    void control_change(std::uint8_t part, const MidiMessage& message);
    void control(std::uint8_t part, event::ChannelControl change);
    void assign_roles(bool end_moved_notes);
    void begin(const Message& origin, int offset);
    void send(int part, const message::Action& action);

    Parts& parts_;
    Metronome& metronome_;
    Master& master_;
    MidiRouting routing_;
    std::array<std::array<ChannelRole, 17>, kParts> roles_{};  ///< As the parts were last told.
    ClockSource clock_ = ClockSource::Internal;
    float master_gain_ = 1;
    MidiMaster midi_master_;
    PatchControllers patch_controllers_;
    PartSet ever_enabled_{1};
    std::array<PartSet, 17> left_behind_;  ///< By channel, the parts that a change of scene has taken off it.
    Message current_;                      ///< Its timing goes to the events that are made from it.
    int offset_ = 0;
};

}  // namespace rumore
