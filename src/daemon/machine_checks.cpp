#include "daemon/machine_checks.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <glob.h>
#include <grp.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <fstream>
#include <map>
#include <thread>

#include "io/audio/alsa/alsa_devices.h"
#include "io/audio/alsa/cards.h"
#include "io/jack/backend.h"
#include "io/midi/midi_inputs.h"

namespace rumore::checks {
namespace {

std::string first_line(const Path& path) {
    std::string line;
    std::getline(std::ifstream(path), line);
    return line;
}

bool may_take_priority() {
    bool granted = false;
    std::thread([&] {
        const sched_param priority{1};
        granted = pthread_setschedparam(pthread_self(), SCHED_FIFO, &priority) == 0;
    }).join();
    return granted;
}

std::vector<Path> matching_paths(const char* pattern) {
    glob_t found{};
    glob(pattern, 0, nullptr, &found);  // NOLINT(concurrency-mt-unsafe): only ~ and the locale make it so
    std::vector<Path> paths(found.gl_pathv, found.gl_pathv + found.gl_pathc);
    globfree(&found);
    return paths;
}

// The firmware's flags. Each is repeated 16 bits higher for "at some time since the start".
constexpr unsigned long kUnderVoltage = 0x1;
constexpr unsigned long kSlowed = 0xe;  // a capped clock, throttling, or the soft temperature limit
constexpr int kSinceBoot = 16;

/// Raspberry Pi OS has the flags in sysfs or from vcgencmd. A mainline kernel has only an alarm for the voltage.
std::optional<unsigned long> firmware_flags() {
    for (const Path& file : matching_paths("/sys/devices/platform/*/*firmware/get_throttled")) {
        if (const std::string text = first_line(file); !text.empty()) return std::strtoul(text.c_str(), nullptr, 16);
    }
    if (FILE* tool = popen("vcgencmd get_throttled 2>/dev/null", "r")) {
        std::array<char, 64> line{};
        const bool answered = std::fgets(line.data(), line.size(), tool) != nullptr;
        pclose(tool);
        constexpr std::string_view kPrefix = "throttled=";
        if (answered && std::string_view(line.data()).starts_with(kPrefix))
            return std::strtoul(&line[kPrefix.size()], nullptr, 16);
    }
    return std::nullopt;
}

std::optional<bool> voltage_alarm() {
    for (const Path& sensor : matching_paths("/sys/class/hwmon/*")) {
        if (first_line(sensor / "name") == "rpi_volt") return first_line(sensor / "in0_lcrit_alarm") == "1";
    }
    return std::nullopt;
}

Finding check_flags(const char* check, unsigned long flags, unsigned long mask, const char* fault, const char* advice) {
    if ((flags & mask) != 0) return {check, "warning", fmt::format("{} now", fault), advice};
    if ((flags >> kSinceBoot & mask) != 0)
        return {check, "warning", fmt::format("{} earlier, since this boot", fault), advice};
    return {check, "ok", fmt::format("no {}", fault)};
}

}  // namespace

Finding check_daemon(const RunningDaemon& daemon) {
    const std::string detail = fmt::format("running on {}, with {} xruns", daemon.route.system, daemon.xruns);
    if (daemon.route.system == "null") return {"daemon", "problem", detail, "it has no sound device; its log says why"};
    return {"daemon", "ok", detail};
}

Finding check_mixer(const AudioRoute& route) {
    // Behind a sound server the card is not known, so every card is looked at, and a muted one is only a warning.
    const int used = route.system == "alsa" ? alsa::card_behind(route.device) : -1;
    std::map<int, std::string> cards;
    for (const alsa::CardDevice& device : alsa::find_cards().devices) {
        if (device.plays && (used < 0 || device.card == used)) cards[device.card] = device.card_id;
    }
    for (const auto& [card, id] : cards) {
        const std::vector<std::string> silenced = alsa::silenced_controls(card);
        if (silenced.empty()) continue;
        return {"mixer", used < 0 ? "warning" : "problem",
                fmt::format("on card {}, {}", id, fmt::join(silenced, " and ")),
                fmt::format("run 'alsamixer -c {}', where M unmutes, and then 'sudo alsactl store'", card)};
    }
    return {"mixer", "ok", cards.empty() ? "there is no card" : "not muted"};
}

Finding check_midi() {
    if (access("/dev/snd/seq", R_OK | W_OK) == 0)
        return {"MIDI", "ok", fmt::format("the ALSA sequencer has {} ports to read", MidiInputs::list().size())};
    return {"MIDI", "warning", "/dev/snd/seq: " + system_reason(errno),
            "sudo modprobe snd-seq, and join the audio group; JACK MIDI works without"};
}

Finding check_folder(const Path& data_folder) {
    namespace fs = std::filesystem;
    Path folder = fs::absolute(data_folder);
    for (std::error_code ignored; !fs::exists(folder, ignored) && folder.has_relative_path();)
        folder = folder.parent_path();
    if (access(folder.c_str(), W_OK) != 0)
        return {"data folder", "warning", folder.string() + ": " + system_reason(errno),
                "nothing will be saved; set data_dir to a folder that can be written"};
    if (fs::space(folder).available < 8 * kMebibyte)
        return {"data folder", "warning", "the disk is full", "remove some recordings"};
    return {"data folder", "ok", data_folder.string()};
}

Finding check_own_priority(const RunningDaemon& daemon) {
    if (daemon.realtime || daemon.route.system != "jack") return check_priority(false, daemon.realtime);
    return {"real-time priority", "warning", "JACK has not given it",
            "start jackd with -R, as a user whose limits allow that"};
}

Finding check_priority(bool on_jack, std::optional<bool> daemon_has_it) {
    const std::string check = "real-time priority";
    if (daemon_has_it.value_or(false)) return {check, "ok", "granted"};
    if (on_jack && jack::survey().lacks_priority)
        return {check, "warning", "the JACK server runs without it, and so its clients do too",
                "start jackd with -R, as a user whose limits allow that"};
    if (!may_take_priority())
        return {check, "warning", "refused",
                "put '@audio - rtprio 95' in /etc/security/limits.d/audio.conf and log in again, or use the system "
                "service"};
    if (daemon_has_it.has_value())
        return {check, "warning", "the running daemon does not have it",
                on_jack ? "restart JACK and the daemon from this login, whose limits allow it"
                        : "restart the daemon from this login, whose limits allow it"};
    return {check, "ok", "granted"};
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
    group entry{};
    group* audio = nullptr;
    std::vector<char> members(65536);
    getgrnam_r("audio", &entry, members.data(), members.size(), &audio);
    if (geteuid() == 0 || audio == nullptr || getegid() == audio->gr_gid || group_member(audio->gr_gid) != 0)
        return {"audio group", "ok", "may use the sound devices"};
    return {"audio group", "warning", "this user is not in it", "sudo adduser $USER audio, then log in again"};
}

Finding check_governor() {
    const std::string governor = first_line("/sys/devices/system/cpu/cpu0/cpufreq/scaling_governor");
    if (governor.empty() || governor == "performance")
        return {"CPU governor", "ok", governor.empty() ? "no frequency scaling" : governor};
    return {"CPU governor", "warning", governor + ": the clock is slow when a chord arrives",
            "echo performance | sudo tee /sys/devices/system/cpu/cpu*/cpufreq/scaling_governor"};
}

std::vector<Finding> check_pi_firmware() {
    const auto check_power = [](unsigned long flags) {
        return check_flags("power supply", flags, kUnderVoltage, "under-voltage",
                           "use the official supply, and a powered hub for USB devices");
    };
    if (const auto flags = firmware_flags()) {
        return {check_power(*flags),
                check_flags("CPU speed", *flags, kSlowed, "throttling",
                            "if the power supply is sound, the Pi is too hot: add a heat sink or a fan")};
    }
    if (const auto alarm = voltage_alarm()) return {check_power(*alarm ? kUnderVoltage : 0)};
    return {};
}

}  // namespace rumore::checks
