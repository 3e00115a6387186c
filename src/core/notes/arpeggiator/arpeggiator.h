#pragma once

#include "core/notes/arpeggiator/chord.h"
#include "core/notes/keyboard.h"
#include "core/voice/part_controls.h"

namespace rumore {

/// Plays the held keys one after another on the keyboard, each step on its exact frame. It follows the keys even while
/// it is off, so that it can be turned on and off under them. An `offset` is a frame within the coming tick.
class Arpeggiator {
public:
    Arpeggiator(Keyboard& keyboard, std::uint32_t seed) : keyboard_(keyboard), chord_(seed), bypassed_(seed) {}

    /// Plays the key on the keyboard if the arpeggiator is off.
    void press(const event::NoteOn& note, const Settings& settings, const Playing& playing);
    void lift(const event::NoteOff& off);
    /// All Notes Off ends a latched chord too. With `past_pedals`, it also ends one that a pedal holds.
    void lift_all(std::uint8_t channel, bool past_pedals);
    void control(const event::NoteControl& change);

    /// For an edit that turns it on: the keys that are down stop sounding as plain notes, and join it.
    void take_held_keys(int offset);

    /// Plays what falls before frame `playing.offset` of this tick. kTick ends the tick.
    void advance(const PartControls& controls, const Playing& playing);

    [[nodiscard]] bool on(const Settings& settings) const { return mode(settings) != arp::Mode::Off; }
    [[nodiscard]] bool running() const { return running_; }

private:
    /// A step's number, and the share of it that has passed.
    struct Place {
        std::int64_t step;
        double share;
        double frames;  ///< Since it began.
    };

    /// A note of the current step. It has an id of its own, so that the player's note-off does not cut it short.
    struct Sounding {
        std::int32_t id;
        std::uint32_t key_serial;
    };

    [[nodiscard]] arp::Mode mode(const Settings& settings) const { return settings.choice<arp::Mode>(mode_); }
    void add_key(const event::NoteOn& note, int offset);
    void drop_free_keys(bool latched);
    [[nodiscard]] bool pedal_holds(const arp::Key& key) const;
    void stop(const Playing& playing);
    Place next_place(const PartControls& controls);
    void play_step(const Settings& settings, const Playing& playing);
    void play(arp::Tone tone, const Playing& playing);
    void end_notes(std::size_t count, int offset);

    Keyboard& keyboard_;
    Scope scope_{"arp"};
    Knob mode_ = scope_("mode"), sync_ = scope_("sync"), octaves_ = scope_("octaves"), gate_ = scope_("gate"),
         swing_ = scope_("swing"), latch_ = scope_("latch");
    arp::Chord chord_;
    arp::Chord bypassed_;  ///< Keys that went down while it was off, and sound as plain notes.
    std::array<Sounding, 2 * arp::Chord::kMostKeys> sounding_{};  ///< Oldest first.
    std::size_t sounding_count_ = 0;
    std::uint32_t notes_played_ = 0;
    bool running_ = false;
    int frame_ = 0;        ///< Of this tick, up to which it has played.
    double position_ = 0;  ///< In steps, without swing.
    std::optional<std::int64_t> step_;
    std::optional<int> open_octave_;  ///< Set while a key that is a little late may still join a step's chord.
};

}  // namespace rumore
