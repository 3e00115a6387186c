#pragma once

#include <cstdint>
#include <map>
#include <span>

namespace rumore {

/// The pitches, by key, that a MIDI Tuning Standard message sets. Empty for any other SysEx.
/// The decoder keeps a scale tuning for only some channels to itself, so the channel mask is not read here.
std::map<int, float> read_tuning_message(std::span<const std::uint8_t> sysex);

}  // namespace rumore
