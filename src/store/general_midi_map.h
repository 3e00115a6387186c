// Which patch plays each of General MIDI's programs, from config/general-midi.txt.
#pragma once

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

}  // namespace rumore
