#pragma once

#include <vector>

#include "core/engine/channel.h"

namespace rumore {

/// The messages that the audio thread has taken from the queue, in order of frame and then of sending.
class Agenda {
public:
    /// The next message before frame `end`, or null. One that is already late counts as due at `start`.
    const Message* next(Channel& channel, std::uint64_t start, std::uint64_t end) {
        // A flood must not keep the audio thread here for ever.
        for (Message message; size_ < kRoom && taken_ < kMostInATick && channel.messages.try_dequeue(message);
             ++taken_) {
            message.event.frame = std::max(message.event.frame, start);
            insert(message);
        }
        if (size_ == 0 || at(0).event.frame >= end) {
            taken_ = 0;
            return nullptr;
        }
        const Message* due = &at(0);
        first_ = (first_ + 1) % kRoom;
        --size_;
        return due;
    }

private:
    static constexpr std::size_t kRoom = 4096;
    static constexpr std::size_t kMostInATick = 8192;

    Message& at(std::size_t index) { return messages_[(first_ + index) % kRoom]; }

    void insert(const Message& message) {
        std::size_t index = size_++;
        for (; index > 0 && at(index - 1).event.frame > message.event.frame; --index) at(index) = at(index - 1);
        at(index) = message;
    }

    std::vector<Message> messages_ = std::vector<Message>(kRoom);
    std::size_t first_ = 0;
    std::size_t size_ = 0;
    std::size_t taken_ = 0;
};

}  // namespace rumore
