#include "io/osc/framing.h"

#include <utility>

#include "support/error.h"
#include "support/files.h"

namespace rumore::osc {
namespace {

constexpr std::uint8_t kEnd = 0xC0, kEscape = 0xDB, kEscapedEnd = 0xDC, kEscapedEscape = 0xDD;

[[noreturn]] void refuse_size() { throw Error("a frame is over the limit of 1 MiB"); }

}  // namespace

void Framing::feed(std::span<const std::uint8_t> bytes,
                   const std::function<void(std::span<const std::uint8_t>)>& packet) {
    for (const std::uint8_t byte : bytes) {
        if (kind_ == Kind::Unknown) kind_ = byte == 0 ? Kind::Sized : Kind::Slip;
        if (!(kind_ == Kind::Sized ? feed_sized(byte) : feed_slip(byte)) || frame_.empty()) continue;
        packet(frame_);
        frame_.clear();
    }
}

void Framing::wrap(std::span<const std::uint8_t> packet, Bytes& stream) const {
    if (kind_ == Kind::Sized) {
        for (const int shift : {24, 16, 8, 0}) stream.push_back(static_cast<std::uint8_t>(packet.size() >> shift));
        stream.insert(stream.end(), packet.begin(), packet.end());
        return;
    }
    stream.push_back(kEnd);
    for (const std::uint8_t byte : packet) {
        if (byte == kEnd || byte == kEscape) stream.push_back(kEscape);
        stream.push_back(byte == kEnd ? kEscapedEnd : byte == kEscape ? kEscapedEscape : byte);
    }
    stream.push_back(kEnd);
}

bool Framing::feed_sized(std::uint8_t byte) {
    if (size_bytes_ < 4) {
        size_ = size_ << 8 | byte;
        if (++size_bytes_ < 4) return false;
        if (size_ > kMebibyte) {
            is_osc_ = true;  // so that the sender is told
            refuse_size();
        }
    } else {
        keep(byte);
    }
    if (frame_.size() < size_) return false;
    size_ = 0;
    size_bytes_ = 0;
    return true;
}

bool Framing::feed_slip(std::uint8_t byte) {
    const bool escaped = std::exchange(escaped_, byte == kEscape);
    if (byte != kEnd && byte != kEscape)
        keep(escaped && byte == kEscapedEnd ? kEnd : escaped && byte == kEscapedEscape ? kEscape : byte);
    return byte == kEnd;
}

void Framing::keep(std::uint8_t byte) {
    // A web page can make a browser post to any port, with OSC in the body.
    if (!is_osc_ && byte != '/' && byte != '#') throw Error("what it sent is not OSC");
    is_osc_ = true;
    if (frame_.size() == kMebibyte) refuse_size();
    frame_.push_back(byte);
}

}  // namespace rumore::osc
