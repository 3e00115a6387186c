// A MIDI file as a song for General MIDI: whether it is one, and what a player does to it first.
#pragma once

#include <optional>

#include "core/notes/midi_message.h"
#include "store/score.h"

namespace rumore {

inline constexpr int kDrumChannel = 10;

/// True for a MIDI file with notes on several channels that has a reset, uses channel 10, or has programs on several
/// of those channels, unless it is MPE.
bool asks_for_general_midi(const Score& score);

/// Puts a MIDI file's messages in the order that its author meant, and on sixteen channels. Text scores stay as they
/// are.
void arrange_song(Score& score);

/// Moves the channels of a file's further ports to those that its first port leaves free.
void merge_ports(Score& score);

/// Delays the song from its first note on, so that a live daemon has loaded the first programs by then.
void add_lead_in(Score& score, double seconds);

/// One entry of a MIDI file, as far as arranging needs to read it.
struct SongEvent {
    SongEvent(const Score& score, const Score::Entry& entry);

    [[nodiscard]] bool key_down() const { return status == midi::kNoteOn && value > 0; }
    [[nodiscard]] bool key_up() const { return status == midi::kNoteOff || (status == midi::kNoteOn && value == 0); }

    std::uint8_t status = 0;  ///< Without its channel. It is 0 for all but channel messages.
    int channel = 0;          ///< From 1, also for `drums`.
    int number = 0;
    int value = 0;
    bool reset = false;
    std::optional<bool> drums;  ///< What a GS or XG message makes of the channel.
};

}  // namespace rumore
