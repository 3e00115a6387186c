#pragma once

#include <future>
#include <mutex>

#include "io/audio/audio_output.h"
#include "io/jack/backend.h"
#include "io/midi/midi_inputs.h"
#include "io/midi/midi_outputs.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/sleep.h"

namespace rumore {

/// Opens, watches and reopens the audio and MIDI devices, off the control thread: a dying server can block any call.
class DevicesThread {
public:
    struct Snapshot {
        AudioOutput::State audio;
        std::vector<std::string> midi;
    };

    /// The thread calls `changed` whenever there is a new snapshot.
    DevicesThread(Config config, AudioProbes& probes, std::function<void()> changed)
        : config_(std::move(config)),
          jack_(config_.midi == "auto" || config_.midi == "jack" ? &probes.midi : nullptr),
          audio_(config_, probes, std::bind_front(&jack::Backend::open, &jack_)),
          midi_(config_, probes.midi),
          changed_(std::move(changed)),
          snapshot_{audio_.state(), {}} {
        silence_audio_libraries();
        jack_.on_server_lost = [this] { feedback_.close_jack(); };
        thread_ = std::jthread([this](const std::stop_token& stopped) { run(stopped); });
    }

    /// Waits for the first attempt at the devices. Returns false if that has not ended after so many seconds.
    bool await_first_round(int seconds) { return kept_within(first_round_, seconds); }

    [[nodiscard]] Snapshot snapshot() const {
        const std::scoped_lock lock(snapshot_mutex_);
        return snapshot_;
    }

    MidiOutputs& midi_feedback() { return feedback_; }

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
        for (std::uint64_t round = 0; !stopped.stop_requested(); ++round) {
            const bool dropped = audio_.drop_if_broken();
            jack_.drop_dead_server();
            const bool connected = audio_.connect();
            jack_.maintain();
            if (round % 3 == 0) scan_midi();
            if (round == 0 && config_.midi != "none" && midi_inputs().empty())
                log::warn("MIDI: no {} to be had; still looking",
                          config_.midi == "auto" ? "ALSA sequencer or JACK server" : config_.midi);
            publish(dropped || connected);
            heartbeat_ = steady_seconds();
            if (round == 0) first_round_.set_value();
            rest(stopped);
        }
        jack_.end_export();
        feedback_.close();
        audio_.close();
        midi_.close();
        jack_.close();
        closed_.set_value();
    }

    /// Until the next round. Meanwhile feedback goes out, if there is anywhere for it to go.
    void rest(const std::stop_token& stopped) {
        constexpr int kRoundMilliseconds = 100;
        const int step = feedback_.any_open() ? MidiOutputs::kBatchMilliseconds : kRoundMilliseconds;
        for (int slept = 0; slept < kRoundMilliseconds; slept += step) {
            feedback_.flush();
            sleep_unless_stopped(stopped, std::chrono::milliseconds(step));
        }
    }

    void scan_midi() {
        midi_.scan();
        // JACK's hardware ports are ALSA's over again.
        jack_.scan_midi(config_.midi_inputs, midi_.attached().empty());
        feedback_.scan(!midi_.attached().empty(), jack_.serves_midi());
    }

    [[nodiscard]] std::vector<std::string> midi_inputs() const {
        std::vector<std::string> names = midi_.attached();
        std::ranges::copy(jack_.midi_inputs(), std::back_inserter(names));
        return names;
    }

    void publish(bool audio_changed) {
        Snapshot fresh{audio_.state(), midi_inputs()};
        const std::scoped_lock lock(snapshot_mutex_);
        if (!audio_changed && fresh.midi == snapshot_.midi) return;
        std::swap(snapshot_, fresh);
        changed_();
    }

    Config config_;
    jack::Backend jack_;
    AudioOutput audio_;
    MidiInputs midi_;
    MidiOutputs feedback_{config_};
    std::function<void()> changed_;
    mutable std::mutex snapshot_mutex_;
    Snapshot snapshot_;
    std::atomic<double> heartbeat_ = steady_seconds();
    std::promise<void> first_round_;
    std::promise<void> closed_;
    std::jthread thread_;
};

}  // namespace rumore
