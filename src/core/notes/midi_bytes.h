#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace rumore::midi {

inline constexpr std::uint8_t kNoteOff = 0x80, kNoteOn = 0x90, kKeyPressure = 0xA0, kControl = 0xB0, kProgram = 0xC0,
                              kPressure = 0xD0, kBend = 0xE0, kSysex = 0xF0, kSongPosition = 0xF2, kSysexEnd = 0xF7,
                              kClock = 0xF8, kStart = 0xFA, kContinue = 0xFB, kStop = 0xFC, kActiveSensing = 0xFE,
                              kSystemReset = 0xFF;

/// Controller numbers.
inline constexpr std::uint8_t kBank = 0, kWheel = 1, kBreath = 2, kGlideTime = 5, kDataEntry = 6, kVolume = 7,
                              kPan = 10, kExpression = 11, kFirstMacro = 21, kLastMacro = 28, kSustain = 64,
                              kPortamento = 65, kSostenuto = 66, kSoft = 67, kTimbre = 74, kPortamentoControl = 84,
                              kVelocityPrefix = 88, kReverb = 91, kIncrement = 96, kDecrement = 97, kNrpnLsb = 98,
                              kNrpnMsb = 99, kRpnLsb = 100, kRpnMsb = 101, kAllSoundOff = 120, kResetControls = 121,
                              kAllNotesOff = 123;

/// Added to a controller below 32, it gives the controller for that one's lower seven bits.
inline constexpr std::uint8_t kLsb = 32;

inline constexpr std::size_t kLongestSysex = 65536;

/// How many data bytes follow a status byte other than SysEx's.
constexpr int data_length(std::uint8_t status) {
    if (status >= kSysex) return status == kSongPosition ? 2 : status == 0xF1 || status == 0xF3 ? 1 : 0;
    return status >= kProgram && status < kBend ? 1 : 2;
}

constexpr int with_msb(int number, int msb) { return msb * 128 + number % 128; }
constexpr int with_lsb(int number, int lsb) { return number / 128 * 128 + lsb; }

/// One note's entry in a scale tuning, in semitones: one byte of cents, or two that span ±100.
constexpr float scale_offset(std::span<const std::uint8_t> entry) {
    return entry.size() == 1 ? static_cast<float>(entry[0] - 64) / 100
                             : static_cast<float>(entry[0] * 128 + entry[1] - 8192) / 8192;
}

/// A value as a position from 0 to 1. 64 and 8192 are the exact centre.
constexpr float position_of_7_bits(float value) { return value <= 64 ? value / 128 : 0.5F + (value - 64) / 126; }
constexpr float position_of_14_bits(int value) {
    return value <= 8192 ? static_cast<float>(value) / 16384 : 0.5F + static_cast<float>(value - 8192) / 16382;
}

}  // namespace rumore::midi
