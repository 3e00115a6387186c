// Which parts listen to a MIDI channel, and how far it bends: plain channels and MPE's two zones.
#pragma once

#include <optional>

#include "core/notes/midi_message.h"

namespace rumore {

/// The engine routes by one of these. The session keeps a second in step, for the messages that change the scene.
class MidiRouting {
public:
    /// How a part listens to a channel.
    struct Route {
        std::uint8_t channel;  ///< For controls. A zone's master channel acts on the whole part.
        float bend_range;      ///< Below 0 means the patch's.
    };

    struct Zone {
        int members;
        float bend_range = 48;
    };

    struct Zones {
        Zone lower{15};
        Zone upper{0};
        bool configured = false;  ///< A controller has said how large they are.
    };

    MidiRouting();

    /// Channel kWholePart stands for OSC, which names its part itself.
    [[nodiscard]] std::optional<Route> route(int part, int channel) const;
    [[nodiscard]] PartSet listeners(int channel) const;

    /// RPN 0. On a member channel it sets the whole zone's.
    void set_bend_range(int channel, float semitones);

    /// RPN 6, on channel 1 or 16. It turns `mpe` on or off for the parts that listen there.
    void configure_zone(int master, int members);

    std::array<event::PartInput, kParts> inputs;
    Zones zones;
    std::array<float, 17> bend_ranges{};  ///< By channel.
};

/// The note, transposed, if the part is on and the key is in its range.
std::optional<event::NoteOn> admit(const event::PartInput& input, event::NoteOn note);

}  // namespace rumore
