#include "daemon/daemon.h"

#include <sys/eventfd.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <csignal>

#include "daemon/offline.h"
#include "daemon/service.h"
#include "daemon/status_text.h"
#include "io/web/host_name.h"
#include "support/console.h"
#include "support/log.h"
#include "support/version.h"

namespace rumore {
namespace {

constexpr double kRoundSeconds = 0.1;
/// How long after a MIDI byte more are expected.
constexpr double kMidiBurstSeconds = 0.5;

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
      library_(config_.data_folder()),
      start_(autosave_.restore(config_, patch_is_flag)),
      server_(loop_, controller_) {
    std::optional<Score> score;
    if (!config_.play.empty()) rehearse(score.emplace(Score::read(config_.play)), config_, session_.rack.scene());
    session_.watcher.watch_restored_scene();
    if (start_.source) session_.watcher.watch(0, *start_.source);
    if (config_.gm) scores_.start_general_midi();
    if (score) scores_.prepare(*score);
    session_.history.pass_over();
    server_.intake().admission.restore(load_logins(library_.folder(), config_.password));
    serve_web();
    log::info("rumore {} ({}) listens for OSC on {}, port {}, UDP and TCP", kVersion, simd_target(),
              server_.addresses(), server_.port());
    log::info("part 1 plays {}; try: rumore send {}/note/play 60 100 1", session_.rack.scene().parts[0].patch_name,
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
    const int doorbell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    probes_.midi.on_push = [doorbell] { eventfd_write(doorbell, 1); };
    devices_thread_.emplace(config_, probes_, autosave_.keeps_state(), std::bind_front(&EventLoop::post, &loop_),
                            [this] { adopt_devices(); });
    // A recording or a score should begin on the device, but a server that hangs must not hold up the rest.
    if (!devices_thread_->await_first_round(2))
        log::warn("audio: a sound server or device is slow to answer; going on without it");
    adopt_devices();
    // The first build computes tables. Once the daemon answers, its first note must not wait for those.
    playback().synth.sender.wait_for_builds();
    if (!config_.record.empty()) recorder_.start(config_.record, rate_);
    if (score) scores_.play(std::move(*score));
    if (config_.demo) scores_.play_demo();

    loop_.on_alarm([this] { tick(); });
    loop_.watch(signals_, [this] { handle_signal(); });
    loop_.watch(doorbell, [this, doorbell] {
        eventfd_t rings = 0;
        eventfd_read(doorbell, &rings);
        poll_midi_until_ = now() + lead() + kMidiBurstSeconds;
        poll_midi();
    });
}

void Daemon::run() {
    notify_service("READY=1");
    tick();
    loop_.run();
    session_.sounds.stop();
    disk_.add([this] { recorder_.stop(); });
    autosave_.finish(scores_.own_revision(), [this] { return scores_.own_scene(); });
    keep_logins(true);
    disk_.wait();
    log::info("stopped");
    log::flush_repeats(true);
    // All is on the disk by now, so a sound server that will not let go need not be waited for.
    if (devices_thread_->stop(2)) return;
    log::finish();
    std::_Exit(0);
}

void Daemon::work(std::function<Finish()> job) {
    disk_.add([this, job = std::move(job)] { loop_.post(job()); });
}

void Daemon::load(std::function<Finish()> job) {
    loader_.add([this, job = std::move(job)] { loop_.post(job()); });
}

void Daemon::decode(Pace pace, std::function<Finish()> job) {
    decoders_[static_cast<std::size_t>(pace)].add([this, job = std::move(job)] { loop_.post(job()); });
}

std::string Daemon::status() {
    Health health{devices_.audio.system,
                  devices_.audio.device,
                  static_cast<int>(playback().buffer()),
                  playback().load(),
                  playback().peak_load(),
                  probes_.xruns,
                  server_.dropped() + probes_.midi.lost() + probes_.recording.lost_chunks(),
                  is_realtime(playback().thread()),
                  locked_};
    health.midi = devices_.midi;
    health.outputs = playback().pairs();
    health.patch = session_.rack.scene().parts[0].patch_name;
    health.recording = recorder_.path();
    health.subscribers = session_.rack.feedback().subscribers();
    health.osc_port = server_.port();
    health.password = !config_.password.empty();
    health.latency = playback().total_latency();
    health.midi_delay = playback().midi_delay();
    health.freewheeling = playback().freewheeling();
    health.uptime = now() - started_;
    return status_text(playback().synth, health);
}

void Daemon::record(const Path& path) {
    if (path.empty()) return recorder_.stop();
    std::error_code shown_by_open;
    std::filesystem::create_directories(path.parent_path(), shown_by_open);
    recorder_.start(path, rate_);
}

void Daemon::serve_web() {
    site_.examine = [this](Checkup::Reply reply) {
        checkup_.run({{devices_.audio.system, devices_.audio.device}, probes_.xruns, is_realtime(playback().thread())},
                     library_.folder(), std::move(reply));
    };
    const int port = static_cast<int>(config_.http_port);
    const auto listen = [this, port, connections = std::make_shared<int>(0)](const std::string& address) {
        http_.push_back(web::listen_http(loop_, site_, address, port, connections));
    };
    if (port != 0) osc::on_each_address(config_, port, "--http-port", listen);
    const bool beyond_loopback = config_.listen.empty() ? config_.lan : !is_loopback(parse_ip(config_.listen));
    if (beyond_loopback) zeroconf_.emplace(server_.port(), port);
}

void Daemon::adopt_devices() {
    const DevicesThread::Snapshot before = std::exchange(devices_, devices_thread_->snapshot());
    if (before.audio.playback != devices_.audio.playback) controller_.attach(&playback().synth);
    rate_ = playback().rate();
    device_news_.announce_changes(before, devices_);
    notify_service(fmt::format("STATUS=audio: {}, {} MIDI inputs, OSC on port {}", devices_.audio.system,
                               devices_.midi.size(), server_.port()));
}

void Daemon::tick() {
    if (stop_at_ && now() >= *stop_at_) return loop_.stop();
    if (now() >= next_round_) {
        next_round_ = now() + kRoundSeconds;
        run_periodic_tasks();
    }
    poll_midi();
    controller_.tick();
    send_midi_feedback();
    site_.tick();
    Sender& sender = playback().synth.sender;
    if (!sender.maintain() || sender.prebuilder().advance()) wake_at(now() + 0.002);
    wake_at(std::min(next_round_, stop_at_.value_or(HUGE_VAL)));
}

/// The audio thread cannot wake this one, so its reports are polled for: often while MIDI is being played, and less
/// often while an input is connected that would give no notice.
void Daemon::poll_midi() {
    constexpr double kBusyInterval = 0.002;
    constexpr double kIdleInterval = 0.01;
    const bool answering = live_midi_->poll(controller_) || playback().freewheeling();
    if (answering || now() < std::max(poll_midi_until_, playback().last_midi_time() + lead() + kMidiBurstSeconds)) {
        wake_at(now() + kBusyInterval);
    } else if (probes_.midi.realtime_inputs > 0) {
        wake_at(now() + kIdleInterval);
    }
}

void Daemon::send_midi_feedback() {
    MidiOutputs& outputs = devices_thread_->midi_feedback();
    if (!outputs.any_open()) return;
    if (now() >= next_midi_feedback_) {
        next_midi_feedback_ = now() + MidiOutputs::kBatchMilliseconds / 1000.0;
        MidiFeedback& feedback = session_.midi_map.feedback();
        if (outputs.take_newcomer()) feedback.refresh();
        outputs.offer([&] { return feedback.changes(session_.rack, now(), MidiOutputs::kBatch); });
    }
    wake_at(next_midi_feedback_);
}

void Daemon::run_periodic_tasks() {
    scores_.advance();
    const auto [left, right] = playback().take_peaks();
    session_.rack.feedback().broadcast({"/meter", {left, right, playback().synth.status().voices, playback().load()}});
    if (++rounds_ % 2 == 1) session_.watcher.poll();
    if (rounds_ % 2 == 0) session_.sounds.poll();
    session_.scenes_ahead.poll();
    device_news_.announce_activity(devices_);
    server_.intake().drop_strangers();
    keep_logins(false);
    log::flush_repeats();
    autosave_.check(now(), scores_.own_revision(), [this] { return scores_.own_scene(); });
    watchdog_.check(now(), devices_thread_->heartbeat(), playback().frames());
}

void Daemon::keep_logins(bool last_call) {
    std::optional<Logins> logins = server_.intake().admission.take_unsaved(last_call);
    if (!logins || !autosave_.keeps_state()) return;
    disk_.add([folder = library_.folder(), password = config_.password, logins = std::move(*logins)] {
        try {
            save_logins(folder, password, logins);
        } catch (const std::exception& error) {
            log::warn("the logins will not outlast a restart: {}", error.what());
        }
    });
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
                config_.password = fresh.password;
                config_.programs = fresh.programs;
                config_.surface_port = fresh.surface_port;
                server_.reload();
                log::info(
                    "reloaded allow, password, programs, surface_port and log_level; other settings need a restart");
            };
        } catch (const std::exception& error) {
            return [reason = std::string(error.what())] { log::warn("the config stays as it was: {}", reason); };
        }
    });
}

}  // namespace rumore
