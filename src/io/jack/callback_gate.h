#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <thread>

namespace rumore::jack {

/// Lets another thread take something away from the process callback, which may not lock. That thread clears the
/// atomic through which the callback reaches the thing, calls `wait_for_callback`, and may then destroy it.
class CallbackGate {
public:
    void enter() { ++steps_; }
    void leave() { ++steps_; }

    /// Returns once a callback that is under way has ended.
    void wait_for_callback() const {
        const std::uint64_t seen = steps_;
        while (seen % 2 == 1 && steps_ == seen) std::this_thread::sleep_for(std::chrono::microseconds(200));
    }

    [[nodiscard]] std::uint64_t cycles() const { return steps_ / 2; }

private:
    std::atomic<std::uint64_t> steps_ = 0;  ///< Odd during a callback.
};

}  // namespace rumore::jack
