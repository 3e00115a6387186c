// Which parts listen to a MIDI channel, and how far it bends: plain channels and MPE's two zones.
#pragma once

#include <optional>

#include "core/notes/midi_layout.h"
#include "core/notes/midi_message.h"

namespace rumore {

/// The engine routes by one of these. The session keeps a second in step, for the messages that change the scene.
class MidiRouting {
public:
    /// How a part listens to a channel.
    struct Route {
        float bend_range = -1;     ///< Below 0 means the patch's.
        std::uint8_t manager = 0;  ///< In an MPE zone its manager channel, which may be this one.
        /// The part hears nothing but this channel and its members, so its volume and pan are the part's own.
        bool rules_part = false;

        bool operator==(const Route&) const = default;
    };

    MidiRouting();

    /// Channel kWholePart stands for OSC, which names its part itself.
    [[nodiscard]] std::optional<Route> route(int part, int channel) const;
    [[nodiscard]] PartSet listeners(int channel) const;

    /// Takes the messages that change the layout: BendRange, MpeZone and ResetMaster.
    void apply(const MidiMessage& message);

    std::array<event::PartInput, kParts> inputs;
    MidiLayout layout;

private:
    void change_bend_range(const MidiMessage& message);
    void configure_zone(int manager, int members);
};

/// The note, transposed, if the part is on and the key is in its range.
std::optional<event::NoteOn> admit(const event::PartInput& input, event::NoteOn note);

}  // namespace rumore
