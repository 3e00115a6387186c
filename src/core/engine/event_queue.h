#pragma once

#include <algorithm>
#include <vector>

#include "core/engine/message.h"

namespace rumore {

/// Messages in order of frame, and then of arrival. It is a binary heap that never grows, for the audio thread.
class EventQueue {
public:
    explicit EventQueue(std::size_t room) : entries_(room) {}

    /// There must be room. A message that is already late counts as due `now`.
    void push(const Message& message, std::uint64_t now) {
        entries_[size_++] = {std::max(message.frame, now), arrivals_++, message};
        std::push_heap(entries_.data(), entries_.data() + size_, later);
    }

    Message pop() {
        std::pop_heap(entries_.data(), entries_.data() + size_, later);
        return entries_[--size_].message;
    }

    /// UINT64_MAX if it is empty.
    [[nodiscard]] std::uint64_t next_frame() const { return empty() ? UINT64_MAX : entries_[0].frame; }
    [[nodiscard]] bool empty() const { return size_ == 0; }
    [[nodiscard]] bool full() const { return size_ == entries_.size(); }

private:
    struct Entry {
        std::uint64_t frame = 0;
        std::uint64_t arrival = 0;
        Message message;
    };

    static bool later(const Entry& one, const Entry& other) {
        return one.frame != other.frame ? one.frame > other.frame : one.arrival > other.arrival;
    }

    std::vector<Entry> entries_;
    std::size_t size_ = 0;
    std::uint64_t arrivals_ = 0;
};

}  // namespace rumore
