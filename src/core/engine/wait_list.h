#pragma once

#include <vector>

#include "core/engine/message.h"

namespace rumore {

/// Messages that wait, in order, for a part that is loading. It never grows, so the audio thread may use it.
class WaitList {
public:
    explicit WaitList(std::size_t room) : messages_(room) {}

    [[nodiscard]] bool empty() const { return size_ == 0; }
    [[nodiscard]] std::size_t room() const { return messages_.size() - size_; }
    void push(const Message& message) { messages_[size_++] = message; }

    /// Offers each message in turn, and removes those for which `take` returns true. `take` must not push.
    template <class Take>
    void offer(const Take& take) {
        std::size_t kept = 0;
        for (std::size_t index = 0; index < size_; ++index) {
            if (!take(messages_[index])) messages_[kept++] = messages_[index];
        }
        size_ = kept;
    }

private:
    std::vector<Message> messages_;
    std::size_t size_ = 0;
};

}  // namespace rumore
