#pragma once

#include "rumore/patch.h"

namespace rumore {

/// A patch as a General MIDI song expects it: it plays chords, bends by two semitones, and has no reverb but what
/// CC 91 sends. A kit gains the drum keys of GS and GM2. `glide` is the channel's, which outlasts a program change.
Patch patch_for_songs(Patch patch, int octaves, float glide);

}  // namespace rumore
