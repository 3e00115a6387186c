#pragma once

#include <cstdint>
#include <map>
#include <span>

namespace rumore {

/// The pitches, by key, that a MIDI Tuning Standard message sets. Empty for any other SysEx.
std::map<int, float> read_tuning_message(std::span<const std::uint8_t> sysex);

}  // namespace rumore
