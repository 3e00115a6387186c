#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <stop_token>

namespace rumore {

inline void sleep_unless_stopped(const std::stop_token& stopped, std::chrono::milliseconds time) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any().wait_for(lock, stopped, time, [] { return false; });
}

}  // namespace rumore
