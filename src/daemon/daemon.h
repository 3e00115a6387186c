// Joins the controller to the sockets, the devices and the disk.
#pragma once

#include "daemon/autosave.h"
#include "daemon/checkup.h"
#include "daemon/device_news.h"
#include "daemon/devices_thread.h"
#include "daemon/scores.h"
#include "daemon/watchdog.h"
#include "io/audio/recorder.h"
#include "io/osc/server.h"
#include "io/web/http_listener.h"
#include "io/web/zeroconf.h"
#include "session/midi_actions.h"

namespace rumore {

class Daemon final : Host {
public:
    /// `read_config` is called again on SIGHUP. Throws an Error, with nothing changed, if it cannot start.
    Daemon(std::function<Config()> read_config, bool patch_is_flag);

    /// Until SIGTERM or SIGINT.
    void run();

private:
    [[nodiscard]] double now() const override { return steady_seconds(); }
    [[nodiscard]] double latency() const override { return playback().latency(); }
    [[nodiscard]] double lead() const override { return latency() + 0.03; }
    [[nodiscard]] std::uint64_t frame_at(double time) const override { return playback().frame_at(time); }
    void wake_at(double time) override { loop_.wake_at(time); }
    void work(std::function<Finish()> job) override;
    void load(std::function<Finish()> job) override;
    void decode(Pace pace, std::function<Finish()> job) override;
    void use_devices(std::function<Finish()> job) override { devices_thread_->add(std::move(job)); }
    DeviceControl* devices() override { return &*devices_thread_; }
    std::string status() override;
    void record(const Path& path) override;

    [[nodiscard]] Playback& playback() const { return *devices_.audio.playback; }
    void serve_web();
    void adopt_devices();
    void tick();
    void poll_midi();
    void send_midi_feedback();
    void run_periodic_tasks();
    void keep_logins(bool last_call);
    void handle_signal();
    void reload();

    std::function<Config()> read_config_;
    Config config_;
    int signals_;
    EventLoop loop_;
    Library library_;
    Autosave autosave_{library_};
    Autosave::Start start_;
    Controller controller_{*this, config_, library_, std::move(start_.scene)};
    Session& session_ = controller_.session;
    osc::Server server_;
    AudioProbes probes_;
    Recorder recorder_{probes_.recording};
    web::Site site_{loop_, server_.intake(), probes_.monitor, server_.port()};
    std::vector<std::unique_ptr<osc::Listener>> http_;
    std::optional<web::Zeroconf> zeroconf_;
    std::atomic<int> rate_ = 0;
    DevicesThread::Snapshot devices_;
    std::optional<DevicesThread> devices_thread_;
    DeviceNews device_news_{session_.rack.feedback(), probes_.midi};
    std::shared_ptr<LiveMidiClient> live_midi_ = std::make_shared<LiveMidiClient>();
    Scores scores_{controller_};
    Watchdog watchdog_;
    double started_ = steady_seconds();
    double next_round_ = 0;
    double poll_midi_until_ = 0;
    double next_midi_feedback_ = 0;
    std::uint64_t rounds_ = 0;
    bool locked_ = false;
    std::optional<double> stop_at_;
    Checkup checkup_{loop_};
    Worker disk_;
    Worker loader_;
    std::array<Worker, 2> decoders_;  ///< By Pace.
};

}  // namespace rumore
