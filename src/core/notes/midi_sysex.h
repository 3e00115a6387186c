#pragma once

#include "core/notes/midi_message.h"

namespace rumore {

/// Reads the System Exclusive messages that act on playing: the resets, master volume and tuning, and scale tuning for
/// some of the channels. It takes those of GM, GS and XG, for any device number. Returns false for all others.
bool decode_sysex(std::span<const std::uint8_t> sysex, MidiMessages& decoded);

/// Adds the messages that every kind of reset gives.
void add_reset(MidiStandard standard, MidiMessages& decoded);

}  // namespace rumore
