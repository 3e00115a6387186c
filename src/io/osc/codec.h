// OSC packets to and from Commands. liblo does the messages; it has no bundles without a server, so those are here.
#pragma once

#include <optional>
#include <span>

#include "store/command.h"

namespace rumore::osc {

inline constexpr std::uint64_t kAtOnce = 1;

/// Commands that take effect together.
struct Batch {
    std::uint64_t time_tag = kAtOnce;
    std::vector<Command> commands;
};

struct Packet {
    struct Fault {
        std::string address;  ///< "/" if there is none.
        std::string reason;
    };

    std::vector<Batch> batches;  ///< None is empty.
    std::size_t faults = 0;      ///< How many messages or bundles were left out.
    std::optional<Fault> first_fault;
};

/// A bad message is left out, and the rest of its bundle stays. A bundle whose sizes do not add up is left out whole.
Packet decode(std::span<const std::uint8_t> bytes);

/// Real numbers go as 32-bit floats, which every client reads.
Bytes encode(const Command& command);

}  // namespace rumore::osc
