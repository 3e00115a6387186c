#pragma once

#include "session/announcer.h"
#include "session/general_midi.h"
#include "session/live_feed.h"
#include "session/midi_map.h"
#include "session/scenes_ahead.h"
#include "session/sound_loader.h"
#include "session/surfaces.h"
#include "session/tap_tempo.h"
#include "store/config.h"

namespace rumore {

/// The state that addresses and MIDI act on.
struct Session {
    Session(Host& program, const Config& settings, Library& files, Scene scene)
        : host(program), config(settings), library(files), rack(program, std::move(scene)) {}

    Host& host;
    const Config& config;
    Library& library;
    Rack rack;
    PatchWatcher watcher{host, rack, library};
    SoundLoader sounds{host, rack, library, static_cast<std::size_t>(config.sound_memory) * kMebibyte};
    History history{host, rack, watcher};
    Announcer announcer{host, rack, watcher, history};
    ScenesAhead scenes_ahead{host, rack, library};
    MidiMap midi_map{rack};
    Surfaces surfaces{host, rack, watcher, announcer, config};
    LiveFeed live{host, rack};
    GeneralMidi general_midi{rack, watcher, library};
    TapTempo taps;
    std::uint64_t scene_loads = 0;
    std::int32_t last_play_id = 0;  ///< Of the notes that /note/play has started.
    double next_suggestion = 0;     ///< When an unknown address may next be given the nearest known one.
};

}  // namespace rumore
