#pragma once

#include "core/engine/metronome.h"
#include "core/engine/parts.h"
#include "core/notes/controllers.h"

namespace rumore {

/// Turns decoded MIDI into events for the parts that listen, on the audio thread.
class NoteRouter {
public:
    NoteRouter(Parts& parts, Metronome& metronome) : parts_(parts), metronome_(metronome) {}

    /// `origin` holds a message::Midi. `offset` is the frame within the coming tick.
    void route(const Message& origin, int offset);

    void set_input(std::uint8_t part, const event::PartInput& input, int offset);

    void set(const message::ChooseClock& clock) { clock_ = clock.source; }
    void set(const message::RestoreZones& restore) { routing_.zones = restore.zones; }
    void set(const message::RestoreBendRange& restore) { routing_.bend_ranges[restore.channel] = restore.semitones; }

    [[nodiscard]] ClockSource clock() const { return clock_; }
    /// The parts that a message concerns.
    [[nodiscard]] PartSet recipients(const MidiMessage& message) const;

    /// The frame of the last message that it routed.
    [[nodiscard]] std::uint64_t now() const { return parts_.context.tick.first_frame() + offset_; }

private:
    void route_to(std::uint8_t part, const MidiMessage& message);
    void control_change(std::uint8_t part, std::uint8_t channel, int controller, float value);
    void set_bend_range(const MidiMessage& message);
    void configure_zone(const MidiMessage& message);
    void send(int part, const message::Action& action);

    Parts& parts_;
    Metronome& metronome_;
    MidiRouting routing_;
    ClockSource clock_ = ClockSource::Internal;
    PatchControllers patch_controllers_;
    PartSet ever_enabled_{1};
    Message current_;  ///< Its timing goes to the events that are made from it.
    int offset_ = 0;
};

}  // namespace rumore
