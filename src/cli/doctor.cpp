// Looks for what makes a small computer crackle or stay silent.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <map>

#include "cli/arguments.h"
#include "cli/machine_checks.h"
#include "core/patch/json.h"
#include "io/audio/alsa/alsa_devices.h"
#include "io/audio/alsa/cards.h"
#include "io/audio/stream.h"
#include "io/jack/backend.h"
#include "io/midi/midi_inputs.h"
#include "io/osc/remote.h"
#include "io/osc/server.h"
#include "store/device_choice.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

namespace fs = std::filesystem;

/// Where the sound goes, or would go. The system is empty if there is nowhere.
struct Route {
    std::string system;
    std::string device;
};

Finding check_audio(const Config& config, Route& route) {
    const OutputChoice wanted = DeviceChoice::load(config).output(config);
    if (wanted.system == "null" && config.audio != "null")
        return {"audio device", "warning", "the null device was chosen, so nothing is heard",
                "send /audio/device auto"};
    if (wanted.system == "null")
        return {"audio device", "warning", "'audio' is null, so nothing is heard", "set it to auto"};
    std::string reasons;
    jack::Backend backend;
    for (const std::string system : {"jack", "pulse", "alsa"}) {
        if (wanted.system != "auto" && wanted.system != system) continue;
        try {
            const auto stream =
                backend.open(system, {wanted.device, "", static_cast<int>(config.rate),
                                      static_cast<std::size_t>(wanted.buffer), static_cast<int>(config.outputs)});
            route = {system, stream->device};
            std::string detail = fmt::format("{} device {} at {} Hz", system, in_quotes(stream->device), stream->rate);
            for (const std::string& warning : stream->warnings) detail += "; " + warning;
            return {"audio device", "ok", detail};
        } catch (const std::exception& error) {
            reasons += fmt::format("{}{}: {}", reasons.empty() ? "" : "; ", system, error.what());
        }
    }
    return {"audio device", "problem", reasons,
            "plug a card in, stop what holds it, or choose another from 'rumore devices'"};
}

Finding check_mixer(const Route& route) {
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

std::vector<Finding> examine(const Config& config, const Finding& settings) {
    // A daemon that is running holds the card and the ports by right, and its own state is what counts.
    const Json daemon = running_daemon(config);
    Route route;
    std::optional<bool> daemon_is_realtime;
    std::vector<Finding> last;
    if (daemon.is_null()) {
        last = {check_audio(config, route), check_port(config.osc_port, "osc_port"),
                check_port(config.http_port, "http_port")};
    } else {
        last = {check_daemon(daemon)};
        route = {daemon.value("audio", ""), daemon.value("device", "")};
        daemon_is_realtime = daemon.value("realtime", false);
    }
    std::vector findings{settings,
                         check_priority(route.system == "jack", daemon_is_realtime),
                         check_memory_lock(),
                         check_group(),
                         check_governor(),
                         check_midi(),
                         check_folder(config)};
    findings.insert(findings.end(), last.begin(), last.end());
    findings.push_back(check_mixer(route));
    std::ranges::copy(check_pi_firmware(), std::back_inserter(findings));
    return findings;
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
    for (const Finding& finding : examine(config, settings)) {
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
