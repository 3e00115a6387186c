// A scene's `midi`: MPE zones and bend ranges.
#pragma once

#include "core/notes/midi_layout.h"
#include "core/patch/json.h"

namespace rumore {

/// Throws an Error that gives the key.
MidiLayout read_midi_layout(Json json);

/// What is at its default is left out.
Json midi_layout_json(const MidiLayout& layout);

}  // namespace rumore
