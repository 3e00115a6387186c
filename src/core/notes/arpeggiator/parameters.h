#pragma once

#include "core/parameters/sync.h"

namespace rumore::arp {

enum class Mode : std::uint8_t { Off, Up, Down, UpDown, Played, Random, Chord };
inline constexpr auto kModes = names("off", "up", "down", "up_down", "played", "random", "chord");

/// A step always has a length, so the list of note values is without its "off".
inline constexpr auto kNoteValues = std::span(kSyncNames).subspan<1>();
inline constexpr int kSixteenth = 21;
static_assert(kNoteValues[kSixteenth] == "1/16");

inline constexpr std::array kRows{
    spec::choice("mode", kModes, Mode::Off, "The order in which held keys are played"),
    spec::choice("sync", kNoteValues, kSixteenth, "Length of a step"),
    spec::integer("octaves", 1, 4, 1, "Octaves that the pattern climbs through").fixed(),
    spec::amount("gate", 0.5F, "Share of a step for which its note is held"),
    spec::amount("swing", 0, "Delays every second step, by up to half a step"),
    spec::toggle("latch", false, "The chord plays on after its keys are up"),
};

inline constexpr std::array kTables{Table{"arp", kRows}};

}  // namespace rumore::arp
