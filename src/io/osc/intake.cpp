#include "io/osc/intake.h"

#include <cmath>

#include "session/dispatch.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore::osc {
namespace {

/// A time tag further ahead than this usually means a wrong clock, such as that of a Pi with no network.
constexpr double kPlausibleSecondsAhead = 600;

/// Room for any login. A stranger's larger packet is not worth decoding.
constexpr std::size_t kLargestStrangerPacket = 2048;

constexpr const char* kLogInFirst = "rumore has a password: log in at the panel, or send /login PASSWORD";

/// "/login secret" and "/login/secret" count too, or they would be logged as unknown addresses.
bool is_login(std::string_view address) { return address.size() >= 6 && lower_case(address.substr(0, 6)) == "/login"; }

/// Pure Data and the like send a password of digits as a number.
std::string password_in(const Argument& argument) {
    if (const auto* text = std::get_if<std::string>(&argument)) return *text;
    if (const auto* bytes = std::get_if<Bytes>(&argument)) return {bytes->begin(), bytes->end()};
    if (const auto* whole = std::get_if<std::int32_t>(&argument)) return std::to_string(*whole);
    return fmt::format("{}", std::get<double>(argument));
}

std::string duration_text(double seconds) {
    if (seconds < 2 * 3600) return fmt::format("{:.0f} minutes", seconds / 60);
    if (seconds < 2 * 86400) return fmt::format("{:.0f} hours", seconds / 3600);
    return fmt::format("{:.0f} days", seconds / 86400);
}

}  // namespace

void Intake::receive(Client& client, std::span<const std::uint8_t> packet, double age) {
    const double now = controller.session.host.now();
    if (client.ip && packet.size() > kLargestStrangerPacket && !admission.admits(*client.ip))
        return tell(client, *client.ip, "/", kLogInFirst);
    Packet decoded = decode(packet);
    if (client.ip) screen(client, *client.ip, decoded);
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

void Intake::drop_strangers() {
    const auto stranger = [this](const Client& client) { return client.ip && !admission.admits(*client.ip); };
    controller.session.rack.feedback().unsubscribe_if(stranger);
    controller.session.live.stop_if(stranger);
}

void Intake::screen(Client& client, const IpAddress& address, Packet& packet) {
    bool admitted = admission.hear(address);
    if (packet.first_fault && is_login(packet.first_fault->address))
        packet.first_fault = {"/login", "this is not an OSC message with one text"};
    if (!admitted) packet.first_fault.reset();
    bool told = false;
    for (Batch& batch : packet.batches) {
        std::erase_if(batch.commands, [&](const Command& command) {
            if (is_login(command.address)) {
                log_in(client, address, command);
            } else if (command.address == "/logout") {
                admission.log_out(address);
            } else {
                if (admitted || is_noise(command.address) || std::exchange(told, true)) return !admitted;
                log::warn("ignoring {}, which has not logged in", ip_text(address));
                tell(client, address, command.address, kLogInFirst);
            }
            admitted = admission.admits(address);
            return true;
        });
    }
    std::erase_if(packet.batches, [](const Batch& batch) { return batch.commands.empty(); });
}

void Intake::log_in(Client& client, const IpAddress& address, const Command& command) {
    if (command.address != "/login" || command.arguments.size() != 1)
        return tell(client, address, "/login", "expected /login, and the password as its one argument");
    if (const auto refusal = admission.log_in(address, password_in(command.arguments[0])))
        tell(client, address, "/login", refusal->reason);
}

/// Answers to strangers are rationed, since a datagram can claim to be from anyone.
void Intake::tell(Client& client, const IpAddress& address, const std::string& subject, const std::string& reason) {
    if (admission.admits(address) || admission.may_answer_stranger())
        client.reply({"/error", {printable(subject), reason}});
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
