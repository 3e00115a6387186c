#pragma once

#include <condition_variable>
#include <future>

#include "audio/audio_output.h"
#include "midi/midi_inputs.h"

namespace rumore::cli {

/// Opens, watches and reopens the audio and MIDI devices, off the control thread: a dying server can block any call.
class DevicesThread {
public:
    struct Snapshot {
        AudioOutput::State audio;
        std::vector<std::shared_ptr<MidiFeed>> midi;
    };

    /// Makes the first attempt before it returns. `changed` is called from here, and then from the thread.
    DevicesThread(Config config, AudioProbes& probes, int doorbell, std::function<void(Snapshot)> changed)
        : config_(std::move(config)), audio_(config_, probes), midi_(config_, doorbell), changed_(std::move(changed)) {
        silence_audio_libraries();
        audio_.connect();
        midi_.scan();
        publish(true);
        thread_ = std::jthread([this](const std::stop_token& stopped) { run(stopped); });
    }

    /// Closes the devices. Returns false if that has not ended after so many seconds.
    bool stop(int seconds) {
        thread_.request_stop();
        return closed_.get_future().wait_for(std::chrono::seconds(seconds)) == std::future_status::ready;
    }

    /// When it last finished a round.
    [[nodiscard]] double heartbeat() const { return heartbeat_; }

private:
    void run(const std::stop_token& stopped) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any sleep;
        for (int round = 1;
             !sleep.wait_for(lock, stopped, std::chrono::milliseconds(100), [&] { return stopped.stop_requested(); });
             ++round) {
            const bool dropped = audio_.drop_if_broken();
            midi_.drop_dead_server();
            const bool connected = audio_.connect();
            if (round % 3 == 0 && !audio_.in_doubt()) midi_.scan();
            publish(dropped || connected);
            heartbeat_ = steady_seconds();
        }
        audio_.close();
        midi_.close();
        closed_.set_value();
    }

    void publish(bool audio_changed) {
        std::vector<std::shared_ptr<MidiFeed>> feeds = midi_.feeds();
        if (!audio_changed && feeds == feeds_) return;
        feeds_ = std::move(feeds);
        changed_({audio_.state(), feeds_});
    }

    Config config_;
    AudioOutput audio_;
    MidiInputs midi_;
    std::function<void(Snapshot)> changed_;
    std::vector<std::shared_ptr<MidiFeed>> feeds_;
    std::atomic<double> heartbeat_ = steady_seconds();
    std::promise<void> closed_;
    std::jthread thread_;
};

}  // namespace rumore::cli
