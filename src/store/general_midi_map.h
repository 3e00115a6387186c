// Which patch plays each of General MIDI's programs, from config/general-midi.txt.
#pragma once

#include <map>
#include <string>

namespace rumore {

struct GeneralMidiSound {
    std::string patch;
    float level = 0;  ///< In decibels.
    int octaves = 0;

    bool operator==(const GeneralMidiSound&) const = default;
};

/// `program` is from 0 to 127. A kit's program that the map does not list means the standard kit.
const GeneralMidiSound& general_midi_sound(int program, bool drums);

/// From each drum key that GS and GM2 have added, to the key of General MIDI whose drum stands in for it.
const std::map<int, int>& extra_drum_keys();

}  // namespace rumore
