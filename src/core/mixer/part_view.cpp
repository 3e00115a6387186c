// What a part shows to a display. None of this runs while nobody looks.
#include "core/mixer/part.h"

namespace rumore {

void Part::view(std::optional<int> zone, VoicePool& pool, PartView& shown) const {
    shown = {.expression = keyboard_.latest()};
    for (std::uint8_t channel = 0; channel <= 16; ++channel) shown.sustain |= keyboard_.sustained(channel);
    if (!loaded()) return;
    if (sequencer_.running()) shown.step = sequencer_.position();
    shown.step_sounds = sequencer_.sounding();

    const auto newest_of = [&](const Player* player) {
        const Voice* newest = nullptr;
        for (const Voice& voice : pool.voices()) {
            if (voice.player != player || voice.state == Voice::State::Fading) continue;
            if (newest == nullptr || voice.serial > newest->serial) newest = &voice;
        }
        return newest;
    };
    if (zone) {
        ZoneBank* const chosen = patches_.kit().zone(*zone);
        if (const Voice* voice = newest_of(chosen)) chosen->bank().observe(voice->slot, shown.voice);
    } else if (const Voice* voice = newest_of(&patches_.current())) {
        patches_.current().observe(voice->slot, shown.voice);
    } else if (!patches_.kit().silent()) {
        patches_.current().observe(-1, shown.voice);
    }
}

}  // namespace rumore
