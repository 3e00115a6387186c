#pragma once

#include <array>
#include <span>
#include <utility>

#include "core/notes/midi_bytes.h"

namespace rumore {

/// Finds whole messages in a stream of MIDI bytes. Real-time bytes may come anywhere, and any status ends a SysEx.
class MidiParser {
public:
    /// The longest tuning message has 521 bytes. A SysEx that does not fit is of no use here, and is skipped.
    static constexpr std::size_t kRoom = 1024;

    /// The message that this byte completes, or nothing. It is valid until the next call.
    std::span<const std::uint8_t> feed(std::uint8_t byte) {
        if (byte >= midi::kClock) {
            real_time_ = byte;
            return {&real_time_, 1};
        }
        if (std::exchange(complete_, false)) size_ = message_[0] < midi::kSysex ? 1 : 0;  // running status
        const bool in_sysex = size_ > 0 && message_[0] == midi::kSysex;
        if (byte >= 0x80 && !(in_sysex && byte == midi::kSysexEnd)) size_ = 0;
        if (byte < 0x80 && size_ == 0) return {};
        if (size_ == midi::kLongestSysex) {
            size_ = 0;
            overflowed_ = true;
            return {};
        }
        if (size_ < kRoom) message_[size_] = byte;
        ++size_;
        complete_ = message_[0] == midi::kSysex ? byte == midi::kSysexEnd
                                                : static_cast<int>(size_) > midi::data_length(message_[0]);
        return {message_.data(), complete_ && size_ <= kRoom ? size_ : 0};
    }

    /// True once after a SysEx passed midi::kLongestSysex.
    bool take_overflow() { return std::exchange(overflowed_, false); }

private:
    std::array<std::uint8_t, kRoom> message_{};
    std::size_t size_ = 0;
    bool complete_ = false;
    bool overflowed_ = false;
    std::uint8_t real_time_ = 0;
};

}  // namespace rumore
