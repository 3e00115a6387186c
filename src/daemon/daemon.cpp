#include "daemon/daemon.h"

#include <sys/signalfd.h>
#include <unistd.h>

#include <csignal>

#include "daemon/offline.h"
#include "daemon/service.h"
#include "daemon/status_text.h"
#include "io/web/host_name.h"
#include "store/embedded.h"
#include "support/console.h"
#include "support/log.h"
#include "support/version.h"

namespace rumore {
namespace {

constexpr double kRoundSeconds = 0.1;
/// Long enough to gather a gesture into one write, and short enough to be on the disk within five.
constexpr double kSaveDelay = 3;
constexpr int kDemoPart = kParts - 1;

/// Call before any thread starts, so that all inherit the mask and none is ever interrupted.
int capture_signals() {
    std::signal(SIGPIPE, SIG_IGN);
    sigset_t signals;
    sigemptyset(&signals);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) sigaddset(&signals, signal);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
    return signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
}

}  // namespace

Daemon::Daemon(std::function<Config()> read_config, bool patch_is_flag)
    : read_config_(std::move(read_config)),
      config_(read_config_()),
      signals_(capture_signals()),
      doorbell_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)),
      library_(config_.data_folder()),
      state_file_(library_.folder()),
      controller_(*this, config_, library_, starting_scene(patch_is_flag)),
      server_(loop_, controller_) {
    std::optional<Score> score;
    if (!config_.play.empty()) rehearse(score.emplace(Score::read(config_.play)), config_, controller_.rack.scene());
    if (start_source_) controller_.watcher.watch(0, *start_source_);
    serve_web();
    log::info("rumore {} ({}) listens for OSC on {}, port {}, UDP and TCP", kVersion, simd_target(),
              server_.addresses(), server_.port());
    log::info("part 1 plays {}; try: rumore send {}/note/play 60 100 1", controller_.rack.scene().parts[0].patch_name,
              server_.port() == Config().osc_port ? "" : fmt::format("--port {} ", server_.port()));

    if (!http_.empty()) {
        const bool ipv6 = config_.listen.find(':') != std::string::npos;
        log::info("the panel is at http://{}:{}/",
                  ipv6                      ? '[' + config_.listen + ']'
                  : !config_.listen.empty() ? config_.listen
                  : config_.lan             ? web::host_name() + ".local"
                                            : "localhost",
                  config_.http_port);
    }

    locked_ = lock_memory();
    devices_thread_.emplace(config_, probes_, doorbell_, [this] { loop_.post([this] { adopt_devices(); }); });
    // A recording or a score should begin on the device, but a server that hangs must not hold up the rest.
    if (!devices_thread_->await_first_round(2))
        log::warn("audio: a sound server or device is slow to answer; going on without it");
    adopt_devices();
    if (!config_.record.empty()) recorder_.start(config_.record, rate_);
    start_scores(std::move(score));

    loop_.on_alarm([this] { tick(); });
    loop_.watch(signals_, [this] { handle_signal(); });
    loop_.watch(doorbell_, [this] {
        eventfd_t rings = 0;
        eventfd_read(doorbell_, &rings);
        for (const auto& feed : devices_.midi) lost_midi_ += feed->pass_on(controller_);
    });
    if (patch_is_flag) save_at_ = now() + kSaveDelay;
}

void Daemon::run() {
    notify_service("READY=1");
    tick();
    loop_.run();
    if (save_at_ || controller_.rack.revision() != saved_revision_ || state_file_.failing()) save_state();
    worker_.add([this] { recorder_.stop(); });
    worker_.wait();
    state_file_.wait();
    log::info("stopped");
    log::flush_repeats(true);
    // All is on the disk by now, so a sound server that will not let go need not be waited for.
    if (devices_thread_->stop(2)) return;
    log::finish();
    std::_Exit(0);
}

void Daemon::work(std::function<Finish()> job) {
    worker_.add([this, job = std::move(job)] { loop_.post(job()); });
}

std::string Daemon::status() {
    Health health{devices_.audio.system,
                  devices_.audio.device,
                  static_cast<int>(playback().buffer()),
                  playback().load(),
                  playback().peak_load(),
                  probes_.xruns,
                  server_.dropped() + lost_midi_ + probes_.recording.lost_chunks(),
                  is_realtime(playback().thread()),
                  locked_};
    for (const auto& feed : devices_.midi) health.midi.push_back(feed->name);
    health.patch = controller_.rack.scene().parts[0].patch_name;
    health.recording = recorder_.path();
    health.subscribers = controller_.rack.feedback().subscribers();
    health.osc_port = server_.port();
    health.latency = playback().total_latency();
    health.uptime = now() - started_;
    return status_text(playback().engine, health);
}

void Daemon::record(const Path& path) {
    if (path.empty()) return recorder_.stop();
    std::error_code shown_by_open;
    std::filesystem::create_directories(path.parent_path(), shown_by_open);
    recorder_.start(path, rate_);
}

/// Flags win over the saved scene, and it wins over the config.
Scene Daemon::starting_scene(bool patch_is_flag) {
    std::optional<StartPatch> start;
    if (patch_is_flag) start = find_patch(config_.patch, library_);
    const std::optional<Scene> saved = state_file_.load();
    Scene scene = saved.value_or(first_scene());
    if (!start && !saved && !config_.patch.empty()) start = find_patch(config_.patch, library_);
    if (!start) return scene;
    program_change_lent_ = patch_is_flag && scene.parts[0][Setup::ProgramChange] != 0;
    impose(*start, scene);
    if (!patch_is_flag) scene.parts[0][Setup::ProgramChange] = 1;
    start_source_ = start->source;
    return scene;
}

void Daemon::serve_web() {
    const int port = static_cast<int>(config_.http_port);
    const auto listen = [this, port, connections = std::make_shared<int>(0)](const std::string& address) {
        http_.push_back(web::listen_http(loop_, site_, address, port, connections));
    };
    if (port != 0) osc::on_each_address(config_, port, "--http-port", listen);
    const bool beyond_loopback =
        config_.listen.empty() ? config_.lan : !AllowList({"::1"}).allows(parse_ip(config_.listen));
    if (beyond_loopback) zeroconf_.emplace(server_.port(), port);
}

void Daemon::adopt_devices() {
    const DevicesThread::Snapshot before = std::exchange(devices_, devices_thread_->snapshot());
    if (before.audio.playback != devices_.audio.playback) controller_.attach(&playback().engine);
    rate_ = playback().rate();
    for (const auto& feed : before.midi) {
        if (std::ranges::find(devices_.midi, feed) != devices_.midi.end()) continue;
        feed->pass_on(controller_);
        controller_.release(*feed);
    }
    eventfd_write(doorbell_, 1);  // a new input may have spoken already
    notify_service(fmt::format("STATUS=audio: {}, {} MIDI inputs, OSC on port {}", devices_.audio.system,
                               devices_.midi.size(), server_.port()));
}

void Daemon::start_scores(std::optional<Score> score) {
    const double start = now() + lead() + 0.1;
    if (score) players_.push_back(std::make_shared<ScorePlayer>(std::move(*score), start));
    if (!config_.demo) return;
    lent_part_ = controller_.rack.scene().parts[kDemoPart];
    players_.push_back(
        std::make_shared<ScorePlayer>(Score::parse(embedded_file("config/demo.txt").value_or(""), "the demo"), start));
}

void Daemon::tick() {
    if (stop_at_ && now() >= *stop_at_) return loop_.stop();
    if (now() >= next_round_) {
        next_round_ = now() + kRoundSeconds;
        keep_house();
    }
    controller_.tick();
    site_.tick();
    if (!playback().engine.maintain()) wake_at(now() + 0.002);
    wake_at(std::min(next_round_, stop_at_.value_or(HUGE_VAL)));
}

void Daemon::keep_house() {
    play_scores();
    const auto [left, right] = playback().take_peaks();
    controller_.rack.feedback().broadcast(
        {"/meter", {left, right, playback().engine.status().voices, playback().load()}});
    if (++rounds_ % 2 == 1) controller_.watcher.poll();
    log::flush_repeats();

    // A save that failed is tried again now and then, for the disk may have room by then.
    const bool retry = state_file_.failing() && saved_revision_ > 0 && rounds_ % 100 == 0;
    if (!save_at_ && (controller_.rack.revision() != saved_revision_ || retry)) save_at_ = now() + kSaveDelay;
    if (save_at_ && now() >= *save_at_ && !state_file_.busy()) save_state();

    if (const double patience = now() >= next_watchdog_ ? watchdog_seconds() : 0; patience > 0) {
        // The devices' thread goes round only while audio flows or is being looked for, and the null clock must run
        // too.
        const std::uint64_t frames = playback().frames();
        if (now() - devices_thread_->heartbeat() < patience && frames != std::exchange(watched_frames_, frames))
            notify_service("WATCHDOG=1");
        next_watchdog_ = now() + patience / 4;
    }
}

void Daemon::play_scores() {
    std::erase_if(players_, [this](const auto& player) {
        try {
            if (player->advance(controller_)) return false;
        } catch (const Error& error) {
            log::warn("{} is falling behind: {}", player->name, error.what());
            return false;
        }
        log::info("{} has ended; still listening", player->name);
        return true;
    });
    if (!players_.empty() || !lent_part_) return;
    Scene scene = controller_.rack.scene();
    scene.parts[kDemoPart] = *std::exchange(lent_part_, std::nullopt);
    controller_.rack.load_scene(scene, frame_at(now() + lead()));
    controller_.watcher.watch(kDemoPart, {scene.parts[kDemoPart].patch_name, {}, {}});
}

void Daemon::save_state() {
    Scene scene = controller_.rack.scene();
    if (lent_part_) scene.parts[kDemoPart] = *lent_part_;
    program_change_lent_ &= scene.parts[0][Setup::ProgramChange] == 0;
    if (program_change_lent_) scene.parts[0][Setup::ProgramChange] = 1;
    state_file_.save(std::move(scene));
    saved_revision_ = controller_.rack.revision();
    save_at_.reset();
}

void Daemon::handle_signal() {
    for (signalfd_siginfo signal{}; read(signals_, &signal, sizeof signal) == sizeof signal;) {
        if (signal.ssi_signo == SIGHUP) {
            reload();
        } else if (!stop_at_) {
            notify_service("STOPPING=1");
            playback().fade_out();
            stop_at_ = now() + 0.05 + 4 * latency();
            wake_at(*stop_at_);
        }
    }
}

void Daemon::reload() {
    work([this]() -> Finish {
        try {
            return [this, fresh = read_config_()] {
                config_.allow = fresh.allow;
                config_.programs = fresh.programs;
                config_.surface_port = fresh.surface_port;
                server_.reload();
                log::info("reloaded allow, programs, surface_port and log_level; other settings need a restart");
            };
        } catch (const std::exception& error) {
            return [reason = std::string(error.what())] { log::warn("the config stays as it was: {}", reason); };
        }
    });
}

}  // namespace rumore
