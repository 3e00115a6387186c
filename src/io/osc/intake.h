#pragma once

#include <chrono>

#include "io/osc/admission.h"
#include "io/osc/codec.h"
#include "session/controller.h"
#include "support/clock.h"
#include "support/network.h"

namespace rumore::osc {

/// What the UDP, TCP and WebSocket servers share: who is let in, and the way from a packet to the controller.
class Intake {
public:
    /// Gives the time since 1970, which time tags are compared with.
    using WallClock = std::function<std::chrono::nanoseconds()>;

    static std::chrono::nanoseconds system_time() { return std::chrono::system_clock::now().time_since_epoch(); }

    explicit Intake(Controller& target, WallClock wall_clock = system_time)
        : controller(target),
          allow_list(target.session.config.allow),
          admission(target.session.config.password),
          wall_clock_(std::move(wall_clock)) {}

    /// `age` is how many seconds the packet has waited to be read.
    void receive(Client& client, std::span<const std::uint8_t> packet, double age = 0);

    /// Call about ten times a second. It ends the subscriptions of those whose login has ended.
    void drop_strangers();

    Controller& controller;
    AllowList allow_list;
    Admission admission;

private:
    /// Carries out /login and /logout, and removes them and whatever else a stranger has sent.
    void screen(Client& client, const IpAddress& address, Packet& packet);
    void log_in(Client& client, const IpAddress& address, const Command& command);
    void tell(Client& client, const IpAddress& address, const std::string& subject, const std::string& reason);
    void report_distant_tag(Client& client, const std::string& address, double seconds);
    double time_of(std::uint64_t tag);
    [[nodiscard]] double convert(std::uint64_t tag) const;

    WallClock wall_clock_;
    std::uint64_t anchor_tag_ = 0;
    double anchor_time_ = 0;
    bool distant_tag_logged_ = false;
};

}  // namespace rumore::osc
