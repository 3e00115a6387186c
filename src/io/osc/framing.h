// OSC over a stream: each packet follows its size (OSC 1.0) or is wrapped in SLIP (1.1). The first byte tells which.
#pragma once

#include <functional>
#include <span>

#include "store/command.h"

namespace rumore::osc {

class Framing {
public:
    /// Calls `packet` for each that is complete. Throws an Error, after which the connection is to be closed, for a
    /// frame over 1 MiB or a stream that does not begin as OSC does.
    void feed(std::span<const std::uint8_t> bytes, const std::function<void(std::span<const std::uint8_t>)>& packet);

    /// Appends a packet in the way that the other side frames its own.
    void wrap(std::span<const std::uint8_t> packet, Bytes& stream) const;

    [[nodiscard]] bool is_osc() const { return is_osc_; }

private:
    enum class Kind : std::uint8_t { Unknown, Sized, Slip };

    bool feed_sized(std::uint8_t byte);
    bool feed_slip(std::uint8_t byte);
    void keep(std::uint8_t byte);

    Kind kind_ = Kind::Unknown;
    Bytes frame_;
    std::uint32_t size_ = 0;
    int size_bytes_ = 0;
    bool escaped_ = false;
    bool is_osc_ = false;
};

}  // namespace rumore::osc
