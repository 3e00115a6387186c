// Looks for what makes a small computer crackle or stay silent.
#include <grp.h>
#include <sys/resource.h>
#include <unistd.h>

#include "cli/arguments.h"
#include "core/patch/json.h"
#include "io/audio/stream.h"
#include "io/midi/midi_inputs.h"
#include "io/osc/remote.h"
#include "io/osc/server.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

namespace fs = std::filesystem;

struct Finding {
    std::string check;
    std::string level;  ///< "ok", "warning" (it may crackle) or "problem" (it will be silent)
    std::string detail;
    std::string advice = {};
};

std::string contents(const Path& path) {
    return access(path.c_str(), R_OK) == 0 ? std::string(trim(read_file(path))) : "";
}

Finding check_priority() {
    bool granted = false;
    std::thread([&] {
        const sched_param priority{1};
        granted = pthread_setschedparam(pthread_self(), SCHED_FIFO, &priority) == 0;
    }).join();
    if (granted) return {"real-time priority", "ok", "granted"};
    return {
        "real-time priority", "warning", "refused",
        "put '@audio - rtprio 95' in /etc/security/limits.d/audio.conf and log in again, or use the system service"};
}

Finding check_memory_lock() {
    rlimit limit{};
    getrlimit(RLIMIT_MEMLOCK, &limit);
    if (limit.rlim_max == RLIM_INFINITY) return {"locked memory", "ok", "unlimited"};
    return {"locked memory", "warning", fmt::format("limited to {} KiB", limit.rlim_max / 1024),
            "put '@audio - memlock unlimited' in /etc/security/limits.d/audio.conf and log in again, or use the system "
            "service"};
}

Finding check_group() {
    const group* audio = getgrnam("audio");  // NOLINT(concurrency-mt-unsafe): no other thread is running
    if (geteuid() == 0 || audio == nullptr || getegid() == audio->gr_gid || group_member(audio->gr_gid) != 0)
        return {"audio group", "ok", "may use the sound devices"};
    return {"audio group", "warning", "this user is not in it", "sudo adduser $USER audio, then log in again"};
}

Finding check_governor() {
    const std::string governor = contents("/sys/devices/system/cpu/cpu0/cpufreq/scaling_governor");
    if (governor.empty() || governor == "performance")
        return {"CPU governor", "ok", governor.empty() ? "no frequency scaling" : governor};
    return {"CPU governor", "warning", governor + ": the clock is slow when a chord arrives",
            "echo performance | sudo tee /sys/devices/system/cpu/cpu*/cpufreq/scaling_governor"};
}

/// The programs that hold a card's output, as the kernel tells.
std::string card_holders() {
    std::string holders;
    for (int card = 0; card < 8; ++card) {
        const std::string status = contents(fmt::format("/proc/asound/card{}/pcm0p/sub0/status", card));
        const std::size_t owner = status.find("owner_pid");
        if (owner == std::string::npos) continue;
        const std::string pid(trim(split(split(std::string_view(status).substr(owner), '\n')[0], ':').back()));
        holders +=
            fmt::format("; card {} is held by {} (pid {})", contents(fmt::format("/proc/asound/card{}/id", card)),
                        contents("/proc/" + pid + "/comm"), pid);
    }
    return holders;
}

Finding check_audio(const Config& config) {
    if (config.audio == "null")
        return {"audio device", "warning", "'audio' is null, so nothing is heard", "set it to auto"};
    std::string reasons;
    for (const std::string system : {"jack", "pulse", "alsa"}) {
        if (config.audio != "auto" && config.audio != system) continue;
        try {
            const auto stream = open_device(
                system, {config.device, "", static_cast<int>(config.rate), static_cast<std::size_t>(config.buffer)});
            return {"audio device", "ok",
                    fmt::format("{} device {} at {} Hz", system, in_quotes(stream->device), stream->rate)};
        } catch (const std::exception& error) {
            reasons += fmt::format("{}{}: {}", reasons.empty() ? "" : "; ", system, error.what());
        }
    }
    return {"audio device", "problem", reasons + card_holders(),
            "plug a card in, stop what holds it, or choose another from 'rumore devices'"};
}

Finding check_midi() {
    if (access("/dev/snd/seq", R_OK | W_OK) == 0)
        return {"MIDI", "ok", fmt::format("the ALSA sequencer has {} ports to read", MidiInputs::list("alsa").size())};
    return {"MIDI", "warning", "/dev/snd/seq: " + system_reason(errno),
            "sudo modprobe snd-seq, and join the audio group; JACK MIDI works without"};
}

/// The status of a daemon that has the port, or null.
Json running_daemon(const Config& config) {
    if (osc::port_is_free(static_cast<int>(config.osc_port))) return {};
    try {
        osc::Remote daemon("127.0.0.1", static_cast<int>(config.osc_port));
        daemon.send({"/status", {}});
        return to_object(parse_json(std::get<std::string>(daemon.receive(0.5).at(0).arguments.at(0))));
    } catch (const std::exception&) {
        return {};
    }
}

Finding check_daemon(const Json& status) {
    const std::string detail =
        fmt::format("running on {}, with {} xruns", status.value("audio", ""), status.value("xruns", 0));
    if (status.value("audio", "") == "null")
        return {"daemon", "problem", detail, "it has no sound device; its log says why"};
    if (!status.value("realtime", false))
        return {"daemon", "warning", detail, "it has no real-time priority; restart it once the limits allow"};
    return {"daemon", "ok", detail};
}

Finding check_port(std::int64_t port, std::string_view setting) {
    const std::string name = fmt::format("port {}", port);
    if (osc::port_is_free(static_cast<int>(port))) return {name, "ok", "free"};
    return {name, "problem", "in use",
            fmt::format("find what holds it with 'ss -tulpn sport = :{}' or set {}", port, setting)};
}

Finding check_folder(const Config& config) {
    Path folder = fs::absolute(config.data_folder());
    for (std::error_code ignored; !fs::exists(folder, ignored) && folder.has_relative_path();)
        folder = folder.parent_path();
    if (access(folder.c_str(), W_OK) != 0)
        return {"data folder", "warning", folder.string() + ": " + system_reason(errno),
                "nothing will be saved; set data_dir to a folder that can be written"};
    if (fs::space(folder).available < 8 * kMebibyte)
        return {"data folder", "warning", "the disk is full", "remove some recordings"};
    return {"data folder", "ok", config.data_folder()};
}

int doctor(const Arguments& arguments) {
    silence_audio_libraries();
    Config config;
    Finding settings{"config", "ok", "readable"};
    try {
        config = load_config(arguments.text("--config"));
    } catch (const Error& error) {
        settings = {"config", "problem", error.what(), "correct it; the daemon will not start until then"};
    }
    arguments.apply_to(config);
    int status = 0;
    Json report;
    std::vector findings{settings,         check_priority(), check_memory_lock(), check_group(),
                         check_governor(), check_midi(),     check_folder(config)};
    // A daemon that is running holds the card and the ports by right.
    if (const Json daemon = running_daemon(config); !daemon.is_null()) {
        findings.push_back(check_daemon(daemon));
    } else {
        findings.insert(findings.end(), {check_audio(config), check_port(config.osc_port, "osc_port"),
                                         check_port(config.http_port, "http_port")});
    }
    for (const Finding& finding : findings) {
        if (finding.level == "problem") status = 1;
        report.push_back({{"check", finding.check},
                          {"level", finding.level},
                          {"detail", finding.detail},
                          {"advice", finding.advice}});
        if (arguments.has("--json")) continue;
        fmt::print("{:<8} {}: {}\n", finding.level, finding.check, printable(finding.detail, 1000));
        if (!finding.advice.empty()) fmt::print("{:<8} -> {}\n", "", finding.advice);
    }
    if (arguments.has("--json")) fmt::print("{}\n", json_text(report));
    return status;
}

}  // namespace

Subcommand doctor_command() {
    return {"doctor", "Find what would make this machine crackle or stay silent",
            with_options({config_flag(), json_flag()}, {"audio", "device", "osc_port", "http_port", "data_dir"}),
            doctor};
}

}  // namespace rumore::cli
