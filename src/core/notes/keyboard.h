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
    template <class Action>
    void for_each_voice(const Action& action) {
        for (Voice& voice : pool_.voices()) {
            if (voice.part == part_ && voice.state != Voice::State::Fading) action(voice);
        }
    }

    Voice& start(Voice voice, float pitch, bool glide, const Playing& playing);
    bool take_over_solo(const event::NoteOn& note, const Playing& playing);
    void hand_over(Voice& voice, const event::NoteOn& note, bool glide);
    void key_up(Voice& voice, int offset);
    static void release(Voice& voice, int offset);

    int part_;
    std::uint32_t seed_;
    VoicePool& pool_;
    const TuningTable& tuning_;
    ChannelControls channels_;
    KeyStack solo_keys_;
    bool legato_ = false;
    std::uint32_t notes_started_ = 0;
    std::optional<float> last_pitch_;
};

}  // namespace rumore
