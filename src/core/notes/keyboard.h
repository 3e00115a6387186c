// Turns one part's keys, pedals and wheels into voices. It holds no DSP.
#pragma once

#include <optional>

#include "core/notes/channel_controls.h"
#include "core/notes/key_stack.h"
#include "core/notes/tuning_table.h"
#include "core/voice/parameters.h"

namespace rumore {

/// Where and when new notes are played.
struct Playing {
    Player& player;
    engine::VoiceMode mode;
    int polyphony;
    int offset;
    std::span<ZonePlayer* const> zones = {};  ///< A kit's. They are played in place of `player`.
    ZonePlayer* zone = nullptr;               ///< `player` again, once a zone has been chosen.

    [[nodiscard]] Playing at(int frame) const { return {player, mode, polyphony, frame, zones, zone}; }
    [[nodiscard]] Playing in(ZonePlayer& chosen) const {
        return {chosen, chosen.mode, polyphony, offset, zones, &chosen};
    }
};

class Keyboard {
public:
    Keyboard(int part, std::uint32_t seed, VoicePool& pool, const TuningTable& tuning)
        : part_(part), seed_(seed), pool_(pool), tuning_(tuning) {}

    void press(const event::NoteOn& note, const Playing& playing);
    void lift(const event::NoteOff& off, int offset);
    /// Releases a note even under a pedal.
    void damp(const event::NoteOff& off, int offset);
    void control(const event::ChannelControl& change, int offset);
    void control(const event::NoteControl& change);
    void control(const AssignRole& assign) {
        channels_.set(assign);
        express_all();
    }
    void control(const TuneNote& tune) {
        channels_.set(tune);
        express_all();
    }

    /// For the arpeggiator, which plays on after a key is up. Nothing if the channel is not a member of an MPE zone.
    [[nodiscard]] std::optional<LastTouch> last_touch(std::uint8_t channel) const;
    /// The note with this id takes these values, and no longer follows its channel's.
    void detach(std::int32_t id, const LastTouch& touch);

    /// A held tone that keys and pedals leave alone. With a new player it moves over.
    void drone(const event::Drone& drone, const Playing& playing);

    /// Starts the drone again if it lost its voice, once one is free.
    void restore_drone(const event::Drone& drone, const Playing& playing);

    /// Gives sounding notes the table's new pitches.
    void retune();
    void panic();

    [[nodiscard]] const Expression& latest() const { return channels_.latest(); }
    [[nodiscard]] bool sustained(std::uint8_t channel) const {
        return channels_[channel].sustain || channels_[kWholePart].sustain;
    }
    [[nodiscard]] bool sostenuto(std::uint8_t channel) const {
        return channels_[channel].sostenuto || channels_[kWholePart].sostenuto;
    }

private:
    /// A mono or legato patch returns to an earlier key as it is being played by then.
    struct SoloKey : event::NoteOn {
        Touch touch;
    };

    /// A key going down, with what its channel adds.
    struct Stroke {
        SoloKey key;
        std::optional<float> source_key;  ///< From Portamento Control.
        std::optional<float> source_pitch;
    };

    template <class Action>
    void for_each_voice(const Action& action) {
        for (Voice& voice : pool_.voices()) {
            if (voice.part == part_ && voice.state != Voice::State::Fading) action(voice);
        }
    }

    Stroke stroke_of(const event::NoteOn& note);
    /// NaN for a silent key. `zone` may be null.
    [[nodiscard]] float pitch_of(const event::NoteOn& note, const ZonePlayer* zone) const {
        return zone != nullptr && zone->fixed_pitch() ? zone->settings.key : tuning_.pitch_of(note);
    }
    [[nodiscard]] bool legato(const Voice& voice) const {
        return voice.zone == nullptr ? legato_ : voice.zone->mode == engine::VoiceMode::Legato;
    }
    const SoloKey* earlier_key(const Voice& voice);
    void hold_drone(float pitch, const Playing& playing);

    /// These four are in keyboard_zones.cpp.
    void press_zones(const event::NoteOn& note, const Playing& playing);
    void make_way(const event::NoteOn& note, std::span<ZonePlayer* const> zones, const Playing& playing);
    void press_zone(const Stroke& stroke, const Playing& playing);
    void drone_zones(const event::Drone& drone, float pitch, const Playing& playing);

    void start(Voice voice, float pitch, std::optional<float> glide_from, const Playing& playing);
    bool take_over_solo(const SoloKey& key, std::optional<float> source_pitch, const Playing& playing);
    bool take_over_source(const SoloKey& key, float source_key, const ZonePlayer* zone);
    void hand_over(Voice& voice, const SoloKey& key, bool glide);
    void key_up(Voice& voice, int offset);
    void leave_channel(Voice& voice) const;
    void release(Voice& voice, int offset) const;
    void express(const Voice& voice) const { voice.player->express(voice.slot, channels_.expression_of(voice)); }
    void express_all() {
        for_each_voice([&](const Voice& voice) { express(voice); });
    }

    int part_;
    std::uint32_t seed_;
    VoicePool& pool_;
    const TuningTable& tuning_;
    ChannelControls channels_;
    KeyStack<SoloKey> solo_keys_;
    bool legato_ = false;
    std::uint32_t notes_started_ = 0;
    std::array<std::optional<float>, 17> last_pitches_;  ///< By channel or MPE zone, for a polyphonic glide.
    std::optional<float> last_pitch_;
};

}  // namespace rumore
