// Joins the controller to the sockets, the devices and the disk.
#pragma once

#include "daemon/devices_thread.h"
#include "daemon/score_player.h"
#include "daemon/start_patch.h"
#include "io/audio/recorder.h"
#include "io/osc/server.h"
#include "io/web/http_listener.h"
#include "io/web/zeroconf.h"
#include "store/state_file.h"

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
    std::string status() override;
    void record(const Path& path) override;

    [[nodiscard]] Playback& playback() const { return *devices_.audio.playback; }
    Scene starting_scene(bool patch_is_flag);
    void serve_web();
    void adopt_devices();
    void start_scores(std::optional<Score> score);
    void tick();
    void keep_house();
    void play_scores();
    void save_state();
    void handle_signal();
    void reload();

    std::function<Config()> read_config_;
    Config config_;
    int signals_;
    int doorbell_;
    EventLoop loop_;
    Library library_;
    StateFile state_file_;
    std::optional<PatchWatcher::Source> start_source_;
    bool program_change_lent_ = false;  ///< --patch has turned it off, which is for this run only.
    Controller controller_;
    osc::Server server_;
    AudioProbes probes_;
    Recorder recorder_{probes_.recording};
    web::Site site_{loop_, server_.intake(), probes_.monitor, server_.port()};
    std::vector<std::unique_ptr<osc::Listener>> http_;
    std::optional<web::Zeroconf> zeroconf_;
    std::atomic<int> rate_ = 0;
    DevicesThread::Snapshot devices_;
    std::optional<DevicesThread> devices_thread_;
    std::vector<std::shared_ptr<ScorePlayer>> players_;
    std::optional<PartScene> lent_part_;  ///< What part 16 was before the demo took it.
    double started_ = steady_seconds();
    double next_round_ = 0;
    double next_watchdog_ = 0;
    std::uint64_t watched_frames_ = 0;
    std::uint64_t rounds_ = 0;
    std::uint64_t saved_revision_ = 0;
    std::optional<double> save_at_;
    std::uint64_t lost_midi_ = 0;
    bool locked_ = false;
    std::optional<double> stop_at_;
    Worker worker_;
};

}  // namespace rumore
