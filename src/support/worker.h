#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <mutex>
#include <thread>

namespace rumore {

/// A thread that does jobs in order. Its destructor waits until all are done.
class Worker {
public:
    Worker() = default;
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;

    ~Worker() {
        add(nullptr);
        thread_.join();
    }

    void add(std::function<void()> job) {
        const std::scoped_lock lock(mutex_);
        jobs_.push_back(std::move(job));
        changed_.notify_one();
    }

    /// Blocks until all queued jobs are done.
    void wait() {
        const auto done = std::make_shared<std::promise<void>>();
        add([done] { done->set_value(); });
        done->get_future().wait();
    }

private:
    std::function<void()> next() {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [this] { return !jobs_.empty(); });
        std::function<void()> job = std::move(jobs_.front());
        jobs_.pop_front();
        return job;
    }

    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<std::function<void()>> jobs_;
    std::thread thread_{[this] {
        while (const std::function<void()> job = next()) job();
    }};
};

}  // namespace rumore
