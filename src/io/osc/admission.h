// Who has given the password. OSC, WebSocket and HTTP all ask here, by the sender's address.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "store/logins.h"

namespace rumore::osc {

/// Like the steady clock, but it runs on while the machine sleeps.
double boot_seconds();

/// For the control thread. None of its calls waits.
class Admission {
public:
    static constexpr double kIdleLimit = 24 * 3600;

    struct Refusal {
        std::string reason;
        int wait = 0;  ///< Whole seconds, if the password was not even looked at.
    };

    /// With no password, everyone is let in.
    explicit Admission(std::string password, std::function<double()> clock = boot_seconds)
        : password_(std::move(password)), clock_(std::move(clock)) {}

    /// A different password ends every login.
    void set_password(const std::string& password);
    void restore(const Logins& logins);

    [[nodiscard]] bool admits(const IpAddress& address) const;
    /// The same, for an address that has just been heard from. That keeps its login from lapsing.
    bool hear(const IpAddress& address);

    /// Nothing if the password is right.
    std::optional<Refusal> log_in(const IpAddress& address, std::string_view guess);
    void log_out(const IpAddress& address);

    /// Strangers' connections are counted apart, so that they cannot crowd out the players'. The connection counts for
    /// as long as the result is held. It is null if there is no room.
    std::shared_ptr<void> stranger_slot(const IpAddress& address);
    /// False while strangers have been told to log in too often.
    bool may_answer_stranger() { return answers_.take(clock_()); }

    /// The logins, if they need saving. That one has only been heard again can wait, unless it is the `last_call`.
    std::optional<Logins> take_unsaved(bool last_call = false);

private:
    /// A token bucket.
    struct Allowance {
        double most;
        double per_second;
        double spent = 0;
        double time = 0;

        /// The seconds until there is a token.
        double wait(double now);
        bool take(double now);
    };

    struct Guesser {
        int failures = 0;
        double next_try = 0;
    };

    void count_failure(const IpAddress& address, double now);

    std::string password_;
    std::function<double()> clock_;
    std::map<IpAddress, double> last_heard_;
    std::map<IpAddress, Guesser> guessers_;
    Allowance guesses_{.most = 30, .per_second = 0.5};  ///< Of all addresses together: one machine can take many.
    Allowance answers_{.most = 100, .per_second = 50};
    std::multimap<IpAddress, std::weak_ptr<void>> stranger_slots_;
    std::optional<double> save_at_;
};

}  // namespace rumore::osc
