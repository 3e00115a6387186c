#pragma once

#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>

#include "daemon/devices.h"
#include "session/host.h"
#include "support/clock.h"

namespace rumore {

/// Opens, watches and reopens the audio and MIDI devices, off the control thread: a dying server can block any call.
class DevicesThread final : public Devices {
public:
    using Job = std::function<Host::Finish()>;
    /// Has the control thread run a task.
    using Post = std::function<void(std::function<void()>)>;

    /// The thread posts `changed` whenever there is a new snapshot.
    DevicesThread(Config config, AudioProbes& probes, bool keeps_choice, Post post, std::function<void()> changed)
        : Devices(std::move(config), probes, keeps_choice),
          post_(std::move(post)),
          changed_(std::move(changed)),
          snapshot_(observe()),
          thread_([this](const std::stop_token& stopped) { run(stopped); }) {}

    /// Waits for the first attempt at the devices. Returns false if that has not ended after so many seconds.
    bool await_first_round(int seconds) { return kept_within(first_round_, seconds); }

    [[nodiscard]] Snapshot snapshot() const {
        const std::scoped_lock lock(mutex_);
        return snapshot_;
    }

    /// Runs a job between two rounds, and posts what it returns after any change that it has made.
    void add(Job job) {
        const std::scoped_lock lock(mutex_);
        jobs_.push_back(std::move(job));
        job_added_.notify_one();
    }

    [[nodiscard]] bool swamped() const override {
        constexpr std::size_t kMostJobs = 32;
        const std::scoped_lock lock(mutex_);
        return jobs_.size() >= kMostJobs;
    }

    /// Closes the devices. Returns false if that has not ended after so many seconds.
    bool stop(int seconds) {
        thread_.request_stop();
        return kept_within(closed_, seconds);
    }

    /// When it last finished a round.
    [[nodiscard]] double heartbeat() const { return heartbeat_; }

private:
    static bool kept_within(std::promise<void>& promise, int seconds) {
        return promise.get_future().wait_for(std::chrono::seconds(seconds)) == std::future_status::ready;
    }

    void run(const std::stop_token& stopped) {
        for (bool first = true; !stopped.stop_requested(); first = false) {
            maintain();
            publish();
            heartbeat_ = steady_seconds();
            if (first) first_round_.set_value();
            rest(stopped);
        }
        close();
        closed_.set_value();
    }

    /// Until the next round. Meanwhile jobs run, and feedback goes out if there is anywhere for it to go.
    void rest(const std::stop_token& stopped) {
        constexpr double kRoundSeconds = 0.1;
        const double step = midi_feedback().any_open() ? MidiOutputs::kBatchMilliseconds / 1000.0 : kRoundSeconds;
        for (const double end = steady_seconds() + kRoundSeconds;
             steady_seconds() < end && !stopped.stop_requested();) {
            midi_feedback().flush();
            if (const Job job = next_job(stopped, std::min(steady_seconds() + step, end))) {
                Host::Finish finish = job();
                publish();
                post_(std::move(finish));
            }
        }
    }

    Job next_job(const std::stop_token& stopped, double until) {
        std::unique_lock lock(mutex_);
        if (!job_added_.wait_until(lock, stopped, steady_point(until), [this] { return !jobs_.empty(); })) return {};
        Job job = std::move(jobs_.front());
        jobs_.pop_front();
        return job;
    }

    void publish() {
        Snapshot fresh = observe();
        const std::scoped_lock lock(mutex_);
        if (fresh == snapshot_) return;
        std::swap(snapshot_, fresh);
        post_(changed_);
    }

    Post post_;
    std::function<void()> changed_;
    mutable std::mutex mutex_;  ///< For the snapshot and the jobs.
    Snapshot snapshot_;
    std::deque<Job> jobs_;
    std::condition_variable_any job_added_;
    std::atomic<double> heartbeat_ = steady_seconds();
    std::promise<void> first_round_;
    std::promise<void> closed_;
    std::jthread thread_;
};

}  // namespace rumore
