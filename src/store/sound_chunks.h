// WAV and AIFF files as recorders leave them: with lengths that were never filled in, and chunks without their padding.
#pragma once

#include "store/sound_bytes.h"

namespace rumore {

/// What the decoder is to see of a file: `header`, and then `length` of the file's bytes from `start`.
struct SoundLayout {
    std::string header;
    std::uint64_t start = 0;
    std::uint64_t length = 0;
    std::size_t marked_cycle = 0;  ///< From a wavetable's "clm " chunk.
    bool wrong_length = false;     ///< The file's own header disagreed with what it holds.
};

/// Gives a WAV or an AIFF a header with only the format and the true length. Any other file is left whole.
SoundLayout find_sound_layout(const SoundBytes& bytes);

}  // namespace rumore
