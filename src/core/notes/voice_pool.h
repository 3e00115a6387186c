// The voices that all parts share: who has which, and who gives way.
#pragma once

#include <bitset>
#include <optional>
#include <span>
#include <vector>

#include "core/notes/zone_player.h"
#include "rumore/events.h"

namespace rumore {

/// What a finger does to its own note.
struct Touch {
    float detune = 0;
    float pressure = 0;
    std::optional<float> timbre;

    void set(event::Control control, float value) {
        if (control == event::Control::Detune) detune = value;
        if (control == event::Control::Pressure) pressure = value;
        if (control == event::Control::Timbre) timbre = value;
    }
};

/// How an MPE channel stood when its key came up.
struct LastTouch {
    float bend;
    float pressure;
    std::optional<float> timbre;
};

struct Voice {
    /// In the order in which they are stolen.
    enum class State : std::uint8_t { Released, Pedalled, Held, Drone, Fading };

    Player* player = nullptr;
    ZonePlayer* zone = nullptr;  ///< The player again, if it is a kit's zone.
    int slot = 0;
    int part = 0;
    event::NoteOn note;
    State state = State::Held;
    bool solo = false;  ///< The one voice of a mono or legato patch.
    Touch touch;
    /// Once its key is up, an MPE note keeps the bend that it had, and its channel is free for another note.
    std::optional<float> last_bend;
    float release_velocity = 0;
    std::uint64_t serial = 0;
};

class VoicePool {
public:
    explicit VoicePool(int budget);

    /// Steals if the part has `polyphony` voices or the pool is spent, then starts one.
    Voice& start(Voice voice, const NoteStart& note, int polyphony);

    /// Starting, fading or ending a voice moves the others.
    std::span<Voice> voices() { return voices_; }

    template <class Predicate>
    void fade_if(const Predicate& chosen) {
        for (std::size_t index = voices_.size(); index-- > 0;) {
            if (voices_[index].state != Voice::State::Fading && chosen(voices_[index])) fade(voices_[index]);
        }
    }

    /// Fades the quietest voices until `limit` are left, and holds the pool to that. Returns how many.
    int limit_to(int limit);

    /// The player has freed this slot. `reset` means that the voice was stopped because it went non-finite.
    void ended(const Player& player, int slot, bool reset = false);

    /// True if a voice could start without stealing from its own part, or a note that is still held.
    [[nodiscard]] bool has_room(int part, int polyphony) const;
    /// The parts whose drones were stolen, shed or reset, and have not started again.
    std::bitset<kParts> interrupted_drones;

    [[nodiscard]] int sounding() const { return sounding_; }
    [[nodiscard]] std::uint64_t stolen() const { return stolen_; }

private:
    [[nodiscard]] int sounding_in(int part) const;
    void make_room_in_zone(const Voice& voice, int polyphony);
    void steal(int part);
    void interrupt(Voice& voice);
    void fade(Voice& voice);
    void remove(Voice& voice);

    int budget_;
    int limit_;
    std::vector<Voice> voices_;
    int sounding_ = 0;  ///< Not fading.
    std::uint64_t serial_ = 0;
    std::uint64_t stolen_ = 0;
};

}  // namespace rumore
