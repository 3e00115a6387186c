#pragma once

#include <cstdint>

namespace rumore::midi {

inline constexpr std::uint8_t kNoteOff = 0x80, kNoteOn = 0x90, kKeyPressure = 0xA0, kControl = 0xB0, kProgram = 0xC0,
                              kPressure = 0xD0, kBend = 0xE0, kSysex = 0xF0, kSongPosition = 0xF2, kSysexEnd = 0xF7,
                              kClock = 0xF8, kStart = 0xFA, kContinue = 0xFB, kStop = 0xFC;

inline constexpr std::uint8_t kSustain = 64, kSostenuto = 66, kAllNotesOff = 123;

inline constexpr std::size_t kLongestSysex = 65536;

/// How many data bytes follow a status byte other than SysEx's.
constexpr int data_length(std::uint8_t status) {
    if (status >= kSysex) return status == kSongPosition ? 2 : status == 0xF1 || status == 0xF3 ? 1 : 0;
    return status >= kProgram && status < kBend ? 1 : 2;
}

}  // namespace rumore::midi
