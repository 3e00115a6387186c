// How the keyboard plays a kit: a note starts a voice in every zone that takes it.
#include "core/notes/keyboard.h"

namespace rumore {

void Keyboard::press_zones(const event::NoteOn& note, const Playing& playing) {
    const Stroke stroke = stroke_of(note);
    std::array<ZonePlayer*, kMostZones> chosen{};
    std::size_t count = 0;
    for (ZonePlayer* zone : playing.zones) {
        if (zone->takes(stroke.key) && !std::isnan(pitch_of(note, zone))) chosen[count++] = zone;
    }
    const std::span zones(chosen.data(), count);
    if (std::ranges::any_of(zones, &ZonePlayer::solo)) solo_keys_.push(stroke.key);

    // Earlier notes give way before any layer starts, so that a note's layers never end each other.
    make_way(stroke.key, zones, playing);
    for (ZonePlayer* zone : zones) press_zone(stroke, playing.in(*zone));
}

void Keyboard::make_way(const event::NoteOn& note, std::span<ZonePlayer* const> zones, const Playing& playing) {
    const auto among = [](std::span<ZonePlayer* const> list, const Voice& voice) {
        return std::ranges::find(list, voice.zone) != list.end();
    };
    const auto goes_on = [&](const Voice& voice) { return voice.solo && among(zones, voice) && voice.zone->solo(); };

    std::bitset<kChokeGroups + 1> choked;
    for (const ZonePlayer* zone : zones) choked[zone->settings.choke] = zone->settings.choke != 0;
    if (choked.any()) {
        pool_.fade_if([&](const Voice& voice) {
            return voice.part == part_ && voice.zone != nullptr && voice.state != Voice::State::Drone &&
                   choked[voice.zone->settings.choke] && !goes_on(voice);
        });
    }

    const bool any_solo = std::ranges::any_of(zones, &ZonePlayer::solo);
    for_each_voice([&](Voice& voice) {
        if (voice.state == Voice::State::Drone || goes_on(voice)) return;
        // A mono line that began before a load goes on in the new sound.
        const bool old_line = any_solo && voice.solo && !among(playing.zones, voice) &&
                              (voice.zone == nullptr || voice.zone->takes(note));
        if (old_line || replaces(note, voice.note)) release(voice, playing.offset);
    });
}

void Keyboard::press_zone(const Stroke& stroke, const Playing& playing) {
    ZonePlayer& zone = *playing.zone;
    std::optional<float> from = zone.fixed_pitch() ? std::nullopt : stroke.source_pitch;
    if (zone.solo()) {
        if (take_over_solo(stroke.key, from, playing)) return;
        for_each_voice([&](Voice& voice) {
            if (voice.solo && voice.zone == &zone) release(voice, playing.offset);
        });
    } else if (from && take_over_source(stroke.key, *stroke.source_key, &zone)) {
        return;
    }
    if (!from && !zone.fixed_pitch() && zone.mode != engine::VoiceMode::Legato && channels_.glides(stroke.key.channel))
        from = zone.last_pitch;
    const float pitch = pitch_of(stroke.key, &zone);
    start({.note = static_cast<const event::NoteOn&>(stroke.key), .solo = zone.solo(), .touch = stroke.key.touch},
          pitch, from, playing);
    zone.last_pitch = pitch;
}

/// A drone is a held pitch, so it has no use for one-shots or for zones with a pitch of their own.
void Keyboard::drone_zones(const event::Drone& drone, float pitch, const Playing& playing) {
    const auto wanted = [&](const ZonePlayer* zone) {
        return drone.on && std::ranges::find(playing.zones, zone) != playing.zones.end() && !zone->fixed_pitch() &&
               !zone->settings.one_shot && zone->takes({.key = pitch});
    };
    for_each_voice([&](Voice& voice) {
        if (voice.state == Voice::State::Drone && !wanted(voice.zone)) release(voice, playing.offset);
    });
    for (ZonePlayer* zone : playing.zones) {
        if (wanted(zone)) hold_drone(pitch, playing.in(*zone));
    }
}

}  // namespace rumore
