// Which parts hear a MIDI channel, and how far it bends: plain channels and MPE's two zones.
#pragma once

#include "session/rack.h"

namespace rumore {

class MidiZones {
public:
    /// How a part hears a channel.
    struct Hearing {
        std::uint8_t channel;  ///< For controls. A zone's master channel acts on the whole part.
        float bend_range;      ///< Below 0 means the patch's.
    };

    explicit MidiZones(Rack& rack) : rack_(rack) { ranges_.fill(-1); }

    template <class Action>
    void for_each_listener(int channel, const Action& action) const {
        for (int part = 0; part < kParts; ++part) {
            if (const auto heard = hearing(rack_.scene().parts[part], channel)) action(part, *heard);
        }
    }

    /// RPN 0. On a member channel it sets the whole zone's.
    void set_bend_range(int channel, float semitones, std::uint64_t frame);

    /// RPN 6, on channel 1 or 16.
    void configure(int master, int members, std::uint64_t frame);

private:
    struct Zone {
        int members;
        float bend_range = 48;
    };

    [[nodiscard]] std::optional<Hearing> hearing(const PartScene& part, int channel) const;

    Rack& rack_;
    Zone lower_{15};
    Zone upper_{0};
    bool configured_ = false;
    std::array<float, 17> ranges_{};
};

}  // namespace rumore
