// OSC packets to and from Commands. liblo does the messages; it has no bundles without a server, so those are here.
#pragma once

#include <span>

#include "store/command.h"

namespace rumore::osc {

inline constexpr std::uint64_t kAtOnce = 1;

/// Commands that take effect together.
struct Batch {
    std::uint64_t time_tag = kAtOnce;
    std::vector<Command> commands;
};

/// Throws an Error if any part of the packet is malformed.
std::vector<Batch> decode(std::span<const std::uint8_t> packet);

/// Real numbers go as 32-bit floats, which every client reads.
Bytes encode(const Command& command);

}  // namespace rumore::osc
