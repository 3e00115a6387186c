#pragma once

#include <chrono>

#include "io/osc/codec.h"
#include "session/controller.h"
#include "support/clock.h"
#include "support/network.h"

namespace rumore::osc {

/// What the UDP and TCP servers share: who is let in, and the way from a packet to the controller.
class Intake {
public:
    explicit Intake(Controller& target) : controller(target), admission(target.config.allow) {}

    void receive(Client& client, std::span<const std::uint8_t> packet) {
        const double now = steady_seconds();
        std::vector<Batch> batches;
        try {
            batches = decode(packet);
        } catch (const Error& error) {
            client.refuse("/", error.what());
        }
        for (Batch& batch : batches) {
            controller.receive(client, std::move(batch.commands), now,
                               batch.time_tag == kAtOnce ? std::nullopt : std::optional(time_of(batch.time_tag)));
        }
    }

    Controller& controller;
    Admission admission;

private:
    /// The two clocks are compared afresh only after the wall clock has been set, so that tags keep their distances.
    double time_of(std::uint64_t tag) {
        const double before = steady_seconds();
        const std::chrono::nanoseconds wall = std::chrono::system_clock::now().time_since_epoch();
        const double now = steady_seconds();
        constexpr std::uint64_t kSecondsFrom1900 = 2208988800;
        const auto count = static_cast<std::uint64_t>(wall.count());
        const std::uint64_t tag_now =
            ((count / 1000000000 + kSecondsFrom1900) << 32) + ((count % 1000000000) << 32) / 1000000000;
        if (std::abs(convert(tag_now) - now) > 0.001 + (now - before)) {
            anchor_tag_ = tag_now;
            anchor_time_ = now;
        }
        return convert(tag);
    }

    /// Tags wrap round in 2036; their differences do not.
    [[nodiscard]] double convert(std::uint64_t tag) const {
        return anchor_time_ + static_cast<double>(static_cast<std::int64_t>(tag - anchor_tag_)) * 0x1p-32;
    }

    std::uint64_t anchor_tag_ = 0;
    double anchor_time_ = 0;
};

}  // namespace rumore::osc
