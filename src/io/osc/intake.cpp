#include "io/osc/intake.h"

#include <cmath>

#include "support/log.h"
#include "support/text.h"

namespace rumore::osc {
namespace {

/// A time tag further ahead than this usually means a wrong clock, such as that of a Pi with no network.
constexpr double kPlausibleSecondsAhead = 600;

std::string duration_text(double seconds) {
    if (seconds < 2 * 3600) return fmt::format("{:.0f} minutes", seconds / 60);
    if (seconds < 2 * 86400) return fmt::format("{:.0f} hours", seconds / 3600);
    return fmt::format("{:.0f} days", seconds / 86400);
}

}  // namespace

void Intake::receive(Client& client, std::span<const std::uint8_t> packet, double age) {
    const double now = controller.session.host.now();
    Packet decoded = decode(packet);
    // A packet gets one error of each kind at most, so that a large bundle cannot start a flood of replies.
    if (const auto& fault = decoded.first_fault) {
        const std::size_t others = decoded.faults - 1;
        client.refuse(fault->address,
                      fault->reason + (others == 0 ? "" : fmt::format("; {} more in its bundle are bad too", others)));
    }
    bool reported = false;
    for (Batch& batch : decoded.batches) {
        const std::optional<double> time =
            batch.time_tag == kAtOnce ? std::nullopt : std::optional(time_of(batch.time_tag));
        if (time && *time - now > kPlausibleSecondsAhead && !std::exchange(reported, true))
            report_distant_tag(client, batch.commands.front().address, *time - now);
        controller.receive(client, std::move(batch.commands), now - age, time);
    }
}

void Intake::report_distant_tag(Client& client, const std::string& address, double seconds) {
    const std::string reason =
        fmt::format("the time tag is {} ahead of rumore's clock, and the message waits until then; check both clocks",
                    duration_text(seconds));
    client.reply({"/error", {printable(address, 1024), reason}});
    if (!std::exchange(distant_tag_logged_, true)) log::warn("{} from {}: {}", printable(address), client.name, reason);
}

/// The two clocks are compared afresh only after the wall clock has been set, so that tags keep their distances.
double Intake::time_of(std::uint64_t tag) {
    const double before = controller.session.host.now();
    const auto nanoseconds = static_cast<std::uint64_t>(wall_clock_().count());
    const double now = controller.session.host.now();
    constexpr std::uint64_t kSecondsFrom1900 = 2208988800;
    const std::uint64_t tag_now =
        ((nanoseconds / 1000000000 + kSecondsFrom1900) << 32) + ((nanoseconds % 1000000000) << 32) / 1000000000;
    if (std::abs(convert(tag_now) - now) > 0.001 + (now - before)) {
        anchor_tag_ = tag_now;
        anchor_time_ = now;
    }
    return convert(tag);
}

/// Tags wrap round in 2036; their differences do not.
double Intake::convert(std::uint64_t tag) const {
    return anchor_time_ + static_cast<double>(static_cast<std::int64_t>(tag - anchor_tag_)) * 0x1p-32;
}

}  // namespace rumore::osc
