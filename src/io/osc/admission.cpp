#include "io/osc/admission.h"

#include <algorithm>
#include <cmath>
#include <ctime>
#include <utility>

#include "store/config.h"
#include "support/log.h"

namespace rumore::osc {
namespace {

constexpr std::size_t kMostLogins = 256;
constexpr int kFreeGuesses = 3;
constexpr double kLongestWait = 60;
constexpr double kForgiveSeconds = 900;
/// An SD card should not be written for each message.
constexpr double kSaveActivitySeconds = 600;

/// Its time depends on neither the password's length nor how much of the guess is right.
bool is_same_secret(std::string_view password, std::string_view guess) {
    std::array<char, Config::kLongestPassword> ours{};
    std::array<char, Config::kLongestPassword> theirs{};
    password.copy(ours.data(), ours.size());
    guess.copy(theirs.data(), theirs.size());
    volatile std::size_t difference = password.size() ^ guess.size();
    for (std::size_t index = 0; index < ours.size(); ++index)
        difference = difference | static_cast<unsigned char>(ours[index] ^ theirs[index]);
    return difference == 0;
}

}  // namespace

double boot_seconds() {
    timespec time{};
    clock_gettime(CLOCK_BOOTTIME, &time);
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) * 1e-9;
}

double Admission::Allowance::wait(double now) {
    spent = std::max(spent - (now - std::exchange(time, now)) * per_second, 0.0);
    return std::max(spent + 1 - most, 0.0) / per_second;
}

bool Admission::Allowance::take(double now) {
    if (wait(now) > 0) return false;
    ++spent;
    return true;
}

void Admission::set_password(const std::string& password) {
    if (std::exchange(password_, password) == password) return;
    last_heard_.clear();
    guessers_.clear();
    save_at_ = clock_();
}

void Admission::restore(const Logins& logins) {
    for (const auto& [address, idle] : logins) last_heard_[address] = clock_() - idle;
    // What the file holds for an earlier password must not come back with that password.
    if (!password_.empty() && logins.empty()) save_at_ = clock_();
}

bool Admission::admits(const IpAddress& address) const {
    if (password_.empty() || is_loopback(address)) return true;
    const auto login = last_heard_.find(address);
    return login != last_heard_.end() && clock_() - login->second < kIdleLimit;
}

bool Admission::hear(const IpAddress& address) {
    if (!admits(address)) return false;
    if (const auto login = last_heard_.find(address); login != last_heard_.end()) {
        login->second = clock_();
        if (!save_at_) save_at_ = login->second + kSaveActivitySeconds;
    }
    return true;
}

std::optional<Admission::Refusal> Admission::log_in(const IpAddress& address, std::string_view guess) {
    if (password_.empty()) return std::nullopt;
    const double now = clock_();
    const auto guesser = guessers_.find(address);
    // Strangers' guesses must not fail a script that logs in each time it runs.
    const double shared_wait = admits(address) ? 0 : guesses_.wait(now);
    const double own_wait = guesser == guessers_.end() ? 0 : guesser->second.next_try - now;
    if (const int wait = static_cast<int>(std::ceil(std::max(own_wait, shared_wait))); wait > 0)
        return Refusal{fmt::format("too many wrong passwords; try again in {} s", wait), wait};
    if (!is_same_secret(password_, guess)) {
        count_failure(address, now);
        return Refusal{"wrong password"};
    }
    guessers_.erase(address);
    if (hear(address)) return std::nullopt;
    if (last_heard_.size() >= kMostLogins)
        last_heard_.erase(std::ranges::min_element(last_heard_, {}, [](const auto& login) { return login.second; }));
    last_heard_[address] = now;
    save_at_ = now;
    log::info("{} has logged in", ip_text(address));
    return std::nullopt;
}

void Admission::log_out(const IpAddress& address) {
    if (last_heard_.erase(address) > 0) save_at_ = clock_();
}

/// The shared allowance bounds how many guessers there can be.
void Admission::count_failure(const IpAddress& address, double now) {
    guesses_.take(now);
    std::erase_if(guessers_, [&](const auto& entry) { return now > entry.second.next_try + kForgiveSeconds; });
    Guesser& guesser = guessers_[address];
    const int beyond = std::min(++guesser.failures - kFreeGuesses, 10);
    guesser.next_try = now + (beyond < 0 ? 0 : std::min(std::exp2(beyond), kLongestWait));
    log::warn("a wrong password came from {}", ip_text(address));
}

std::shared_ptr<void> Admission::stranger_slot(const IpAddress& address) {
    constexpr std::size_t kMostSlots = 64;
    constexpr std::size_t kMostForOne = 8;
    std::erase_if(stranger_slots_, [](const auto& entry) { return entry.second.expired(); });
    if (stranger_slots_.size() >= kMostSlots || stranger_slots_.count(address) >= kMostForOne) return nullptr;
    std::shared_ptr<void> slot = std::make_shared<bool>();
    stranger_slots_.emplace(address, slot);
    return slot;
}

std::optional<Logins> Admission::take_unsaved(bool last_call) {
    const double now = clock_();
    if (!save_at_ || (now < *save_at_ && !last_call)) return std::nullopt;
    save_at_.reset();
    Logins logins;
    for (const auto& [address, time] : last_heard_) {
        if (admits(address)) logins[address] = now - time;
    }
    return logins;
}

}  // namespace rumore::osc
