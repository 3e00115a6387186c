#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/notes/player.h"
#include "core/voice/parameters.h"
#include "rumore/events.h"

namespace rumore {

/// What voice allocation knows of one of a kit's zones.
class ZonePlayer : public Player {
public:
    /// Of a zone's slots, up to this many are kept for voices that are fading out.
    static constexpr int kFadingSlots = 4;

    ZonePlayer(const ZoneSettings& first_settings, int room) : settings(first_settings), slots(room) {}

    /// Transposition comes first, so that a short keyboard can reach every zone.
    [[nodiscard]] bool takes(const event::NoteOn& note) const {
        const auto nearest = [](float value, long low) {
            return static_cast<int>(std::clamp(std::lround(value), low, 127L));
        };
        return settings.keys.holds(nearest(note.key + static_cast<float>(note.transpose), 0)) &&
               settings.velocities.holds(nearest(note.velocity, 1));
    }

    [[nodiscard]] bool fixed_pitch() const { return settings.key != ZoneSettings::kPlayedKey; }
    [[nodiscard]] bool solo() const { return mode != engine::VoiceMode::Poly; }
    [[nodiscard]] int most_sounding() const {
        return std::min(polyphony, slots - std::clamp(slots / 4, 1, kFadingSlots));
    }

    ZoneSettings settings;
    const int slots;  ///< How many voices it has room for, fading ones included.
    engine::VoiceMode mode = engine::VoiceMode::Poly;
    int polyphony = engine::kMostVoices;
    std::optional<float> last_pitch;  ///< Where its next note glides from.
};

}  // namespace rumore
