#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "rumore/events.h"

namespace rumore {

/// The arpeggiator's notes take these ids in turn. Those above, up to kNoId, are the sequencer's.
inline constexpr std::int32_t kArpeggioIds = 1024;
inline constexpr std::int32_t kFirstArpeggioId = -16 - kArpeggioIds;

inline bool on_channel(const event::NoteOn& note, std::uint8_t channel) {
    return channel == kWholePart || note.channel == channel;
}

/// A key's release does not reach the notes that the arpeggiator made from it.
inline bool matches(const event::NoteOff& off, const event::NoteOn& note) {
    if (off.id != kNoId) return off.id == note.id;
    const bool arpeggiated = note.id >= kFirstArpeggioId && note.id < kFirstArpeggioId + kArpeggioIds;
    return !arpeggiated && off.key == note.key && on_channel(note, off.channel);
}

/// True if playing `note` lets go of `earlier`.
inline bool replaces(const event::NoteOn& note, const event::NoteOn& earlier) {
    if (note.id >= 0 || earlier.id >= 0) return note.id == earlier.id;
    return note.key == earlier.key && note.channel == earlier.channel;
}

/// The keys that are down, in the order in which they went down. A Key is a NoteOn, or derives from one.
template <class Key>
class KeyStack {
public:
    void push(const Key& note) {
        remove_if([&](const event::NoteOn& earlier) { return replaces(note, earlier); });
        if (size_ == keys_.size()) {
            std::shift_left(keys_.begin(), keys_.end(), 1);
            --size_;
        }
        keys_[size_++] = note;
    }

    template <class Predicate>
    void remove_if(const Predicate& chosen) {
        size_ -= std::ranges::remove_if(std::span(keys_.data(), size_), chosen).size();
    }

    std::span<Key> keys() { return {keys_.data(), size_}; }
    [[nodiscard]] std::span<const Key> keys() const { return {keys_.data(), size_}; }
    void clear() { size_ = 0; }
    [[nodiscard]] bool empty() const { return size_ == 0; }
    [[nodiscard]] const Key& newest() const { return keys_[size_ - 1]; }

private:
    std::array<Key, 32> keys_{};
    std::size_t size_ = 0;
};

}  // namespace rumore
