#include "core/notes/voice_pool.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <tuple>

namespace rumore {
namespace {
constexpr int kAnyPart = -1;
}

VoicePool::VoicePool(int budget) : budget_(budget), limit_(budget) {
    voices_.reserve(2 * static_cast<std::size_t>(budget));
}

Voice& VoicePool::start(Voice voice, const NoteStart& note, int polyphony) {
    if (voice.zone != nullptr) make_room_in_zone(voice, polyphony);
    if (sounding_ >= polyphony) {
        for (int count = sounding_in(voice.part); count >= polyphony; --count) steal(voice.part);
    }
    while (sounding_ >= limit_) steal(kAnyPart);
    if (std::ssize(voices_) == 2L * budget_) {
        // Notes are coming faster than voices can fade: the one furthest along is cut short.
        Voice& faintest = *std::ranges::min_element(voices_, {}, [](const Voice& other) {
            return std::pair(other.state != Voice::State::Fading, other.serial);
        });
        faintest.player->stop(faintest.slot);
        remove(faintest);
    }
    voice.slot = voice.player->start(note);
    voice.serial = ++serial_;
    ++sounding_;
    return voices_.emplace_back(voice);
}

int VoicePool::limit_to(int limit) {
    limit_ = std::clamp(limit, 1, budget_);
    const int surplus = std::max(sounding_ - limit_, 0);
    const auto loudness = [](const Voice& voice) {
        return voice.state == Voice::State::Fading ? std::numeric_limits<float>::infinity()
                                                   : voice.player->loudness(voice.slot);
    };
    for (int count = 0; count < surplus; ++count) interrupt(*std::ranges::min_element(voices_, {}, loudness));
    return surplus;
}

void VoicePool::ended(const Player& player, int slot, bool reset) {
    const auto found = std::ranges::find_if(
        voices_, [&](const Voice& voice) { return voice.player == &player && voice.slot == slot; });
    if (found == voices_.end()) return;
    if (reset && found->state == Voice::State::Drone) interrupted_drones.set(found->part);
    remove(*found);
}

bool VoicePool::has_room(int part, int polyphony) const {
    return sounding_in(part) < polyphony &&
           (sounding_ < limit_ || std::ranges::find(voices_, Voice::State::Released, &Voice::state) != voices_.end());
}

int VoicePool::sounding_in(int part) const {
    return static_cast<int>(std::ranges::count_if(
        voices_, [&](const Voice& voice) { return voice.part == part && voice.state != Voice::State::Fading; }));
}

void VoicePool::interrupt(Voice& voice) {
    if (voice.state == Voice::State::Drone) interrupted_drones.set(voice.part);
    fade(voice);
}

/// A zone has a polyphony of its own, and may have fewer slots than the pool.
void VoicePool::make_room_in_zone(const Voice& voice, int polyphony) {
    const auto count = [&](const auto& chosen) {
        return std::ranges::count_if(
            voices_, [&](const Voice& other) { return other.zone == voice.zone && chosen(other.state); });
    };
    const auto first_by = [&](const auto& rank) -> Voice& {
        return *std::ranges::min_element(voices_, {}, [&](const Voice& other) {
            return std::tuple(other.zone != voice.zone, rank(other.state), other.serial);
        });
    };
    const auto steal_own = [&] {
        interrupt(first_by(std::identity()));
        ++stolen_;
    };
    for (auto sounding = count([](Voice::State state) { return state != Voice::State::Fading; });
         sounding >= voice.zone->most_sounding(); --sounding)
        steal_own();
    // A roll takes the voices of its own earlier strokes, and leaves a cymbal ringing.
    const bool full = sounding_ >= limit_ || (sounding_ >= polyphony && sounding_in(voice.part) >= polyphony);
    if (full && count([](Voice::State state) { return state == Voice::State::Released; }) >= 2) steal_own();
    if (count([](Voice::State) { return true; }) < voice.zone->slots) return;
    Voice& faintest = first_by([](Voice::State state) { return state != Voice::State::Fading; });
    faintest.player->stop(faintest.slot);
    remove(faintest);
}

void VoicePool::steal(int part) {
    const auto rank = [part](const Voice& voice) {
        return std::pair(part == kAnyPart || voice.part == part ? voice.state : Voice::State::Fading, voice.serial);
    };
    interrupt(*std::ranges::min_element(voices_, {}, rank));
    ++stolen_;
}

void VoicePool::fade(Voice& voice) {
    if (voice.state == Voice::State::Fading) return;
    voice.state = Voice::State::Fading;
    voice.serial = ++serial_;
    --sounding_;
    if (voice.player->fade(voice.slot)) return;
    voice.player->stop(voice.slot);
    remove(voice);
}

void VoicePool::remove(Voice& voice) {
    if (voice.state != Voice::State::Fading) --sounding_;
    voice = voices_.back();
    voices_.pop_back();
}

}  // namespace rumore
