// Where a part's wheels and pedals stand, on each channel.
#pragma once

#include <array>

#include "core/notes/voice_pool.h"

namespace rumore {

/// What a part has to know of a channel to play it.
struct ChannelRole {
    float bend_range = -1;     ///< Below 0 means the patch's.
    std::uint8_t manager = 0;  ///< For a member of an MPE zone, the zone's manager channel.

    bool operator==(const ChannelRole&) const = default;
};

struct AssignRole {
    std::uint8_t channel;
    ChannelRole role;
};

/// Detunes one of the twelve notes in every octave, on one channel.
struct TuneNote {
    std::uint8_t channel;
    std::uint8_t note;
    float semitones;
};

/// A control on channel kWholePart acts on every channel. An MPE manager's bend, tuning, volume, pan, pressure and
/// timbre combine with its members' own.
class ChannelControls {
public:
    struct Channel {
        ChannelRole role;
        float bend = 0;
        float detune = 0;
        float volume = 1;
        float pan = 0;
        float pressure = 0;
        std::optional<float> timbre;
        float wheel = 0;
        float wheel_scale = 1;
        float breath = 0;
        float expression = 1;
        bool sustain = false;
        bool sostenuto = false;
        bool soft = false;
        std::optional<bool> portamento;  ///< Until the switch is first sent, the patch's glide applies.
        std::optional<float> glide_source;
        std::array<float, 12> scale{};
        std::bitset<kKeys> caught;  ///< The keys that the sostenuto pedal holds, kept on the zone's channel.
    };

    const Channel& operator[](std::uint8_t channel) const { return channels_[channel]; }

    void set(const event::ChannelControl& change);
    void set(const AssignRole& assign) { channels_[assign.channel].role = assign.role; }
    void set(const TuneNote& tune) { channels_[tune.channel].scale[tune.note] = tune.semitones; }

    /// The sostenuto pedal on `channel` holds this note's key until it comes up, however often the key is struck.
    void catch_key(std::uint8_t channel, const event::NoteOn& note);
    void lift_pedals();
    /// The key that Portamento Control has named for the channel's next note.
    std::optional<float> take_glide_source(std::uint8_t channel);

    [[nodiscard]] bool holds(const event::NoteOn& note) const;
    [[nodiscard]] bool is_member(std::uint8_t channel) const { return channels_[channel].role.manager != 0; }
    /// The channel itself, or for a member its manager.
    [[nodiscard]] std::uint8_t zone_of(std::uint8_t channel) const {
        return is_member(channel) ? channels_[channel].role.manager : channel;
    }
    [[nodiscard]] bool glides(std::uint8_t channel) const;
    [[nodiscard]] Expression expression_of(const Voice& voice) const;

    /// The last value of each control, on whichever channel.
    [[nodiscard]] const Expression& latest() const { return latest_; }
    void note_latest(Expression::Kind kind, float value) { latest_[kind] = value; }

private:
    void set_own(Channel& channel, const event::ChannelControl& change);
    void update_latest(const event::ChannelControl& change);

    std::array<Channel, 17> channels_{};
    Expression latest_;
    bool latest_portamento_ = true;
};

}  // namespace rumore
