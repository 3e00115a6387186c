#pragma once

#include <span>
#include <utility>

#include "core/notes/midi_bytes.h"
#include "store/command.h"

namespace rumore {

/// Finds whole messages in a stream of MIDI bytes. Real-time bytes may come anywhere, and any status ends a SysEx.
class MidiParser {
public:
    /// The message that this byte completes, or nothing. It is valid until the next call.
    std::span<const std::uint8_t> feed(std::uint8_t byte) {
        if (byte >= midi::kClock) {
            real_time_ = byte;
            return {&real_time_, 1};
        }
        if (complete_) message_.resize(message_[0] < midi::kSysex ? 1 : 0);  // running status
        complete_ = false;
        const bool in_sysex = !message_.empty() && message_[0] == midi::kSysex;
        if (byte >= 0x80 && !(in_sysex && byte == midi::kSysexEnd)) message_.clear();
        if (byte < 0x80 && message_.empty()) return {};
        if (message_.size() == midi::kLongestSysex) {
            message_.clear();
            overflowed_ = true;
            return {};
        }
        message_.push_back(byte);
        complete_ = message_[0] == midi::kSysex ? byte == midi::kSysexEnd
                                                : std::ssize(message_) > midi::data_length(message_[0]);
        return complete_ ? std::span(message_) : std::span<std::uint8_t>();
    }

    /// True once after a SysEx was too long, and was dropped.
    bool take_overflow() { return std::exchange(overflowed_, false); }

private:
    Bytes message_;
    bool complete_ = false;
    bool overflowed_ = false;
    std::uint8_t real_time_ = 0;
};

}  // namespace rumore
