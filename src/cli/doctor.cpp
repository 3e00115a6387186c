// Looks for what makes a small computer crackle or stay silent.
#include <fmt/format.h>

#include "cli/arguments.h"
#include "core/patch/json.h"
#include "daemon/machine_checks.h"
#include "io/audio/stream.h"
#include "io/jack/backend.h"
#include "io/osc/remote.h"
#include "io/osc/server.h"
#include "store/device_choice.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

using namespace checks;

Finding check_audio(const Config& config, AudioRoute& route) {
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

/// The daemon that has the port, if one has.
std::optional<RunningDaemon> running_daemon(const Config& config) {
    if (osc::port_is_free(static_cast<int>(config.osc_port))) return std::nullopt;
    try {
        osc::Remote daemon("127.0.0.1", static_cast<int>(config.osc_port));
        daemon.send({"/status", {}});
        const Json status = to_object(parse_json(std::get<std::string>(daemon.receive(0.5).at(0).arguments.at(0))));
        return RunningDaemon{.route = {status.value("audio", ""), status.value("device", "")},
                             .xruns = status.value("xruns", std::uint64_t{0}),
                             .realtime = status.value("realtime", false)};
    } catch (const std::exception&) {
        return std::nullopt;
    }
}

Finding check_port(std::int64_t port, std::string_view setting) {
    const std::string name = fmt::format("port {}", port);
    if (osc::port_is_free(static_cast<int>(port))) return {name, "ok", "free"};
    return {name, "problem", "in use",
            fmt::format("find what holds it with 'ss -tulpn sport = :{}' or set {}", port, setting)};
}

std::vector<Finding> examine(const Config& config, const Finding& settings) {
    // A daemon that is running holds the card and the ports by right, and its own state is what counts.
    const std::optional<RunningDaemon> daemon = running_daemon(config);
    AudioRoute route;
    std::optional<bool> daemon_is_realtime;
    std::vector<Finding> last;
    if (!daemon) {
        last = {check_audio(config, route), check_port(config.osc_port, "osc_port"),
                check_port(config.http_port, "http_port")};
    } else {
        last = {check_daemon(*daemon)};
        route = daemon->route;
        daemon_is_realtime = daemon->realtime;
    }
    std::vector findings{settings,
                         check_priority(route.system == "jack", daemon_is_realtime),
                         check_memory_lock(),
                         check_group(),
                         check_governor(),
                         check_midi(),
                         check_folder(config.data_folder())};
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
