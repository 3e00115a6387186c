#pragma once

#include <algorithm>
#include <optional>

#include "core/notes/key_stack.h"

namespace rumore {

/// Keeps the length of a part's notes that start late, by putting off their release for as long.
class LateNotes {
public:
    /// Call before a note starts, `delay` frames late. It gives `release` a put-off release that would end this note
    /// too.
    template <class Release>
    void press(const event::NoteOn& note, std::uint64_t delay, const Release& release) {
        remove_if([&](const Entry& entry) {
            if (!entry.off) return replaces(note, entry.note);
            if (matches(*entry.off, note)) release(*entry.off);
            return matches(*entry.off, note);
        });
        if (delay == 0) return;
        // A note that was ended in another way, such as All Notes Off, is forgotten here.
        if (size_ == entries_.size()) remove_if([](const Entry& entry) { return !entry.off; });
        if (size_ < entries_.size()) entries_[size_++] = {note, delay};
    }

    /// `due` is when the key came up, or 0 if that is not known. Returns true if the release is put off.
    bool put_off(const event::NoteOff& off, std::uint64_t due, std::uint64_t now) {
        bool waits = false;
        remove_if([&](Entry& entry) {
            if (entry.off || !matches(off, entry.note)) return false;
            if (due == 0 || due + entry.delay <= now) return true;
            entry.off = off;
            entry.release_frame = due + entry.delay;
            waits = true;
            return false;
        });
        return waits;
    }

    /// When the next put-off release is due, or UINT64_MAX.
    [[nodiscard]] std::uint64_t next_frame() const {
        std::uint64_t frame = UINT64_MAX;
        for (std::size_t index = 0; index < size_; ++index) frame = std::min(frame, entries_[index].release_frame);
        return frame;
    }

    template <class Release>
    void release_due(std::uint64_t now, const Release& release) {
        remove_if([&](const Entry& entry) {
            if (entry.release_frame <= now) release(*entry.off);
            return entry.release_frame <= now;
        });
    }

private:
    struct Entry {
        event::NoteOn note;
        std::uint64_t delay = 0;
        std::optional<event::NoteOff> off;
        std::uint64_t release_frame = UINT64_MAX;
    };

    template <class Predicate>
    void remove_if(const Predicate& chosen) {
        std::size_t kept = 0;
        for (std::size_t index = 0; index < size_; ++index) {
            if (!chosen(entries_[index])) entries_[kept++] = entries_[index];
        }
        size_ = kept;
    }

    std::array<Entry, 64> entries_{};
    std::size_t size_ = 0;
};

}  // namespace rumore
