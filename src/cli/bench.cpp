#include "cli/arguments.h"
#include "cli/band.h"
#include "core/patch/json.h"
#include "core/patch/patch_file.h"
#include "core/patch/sound_names.h"
#include "daemon/start_patch.h"
#include "store/embedded.h"
#include "store/sounds.h"
#include "support/clock.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

/// The share of a core that can be used live and still leave room for the worst buffer.
constexpr double kLiveShare = 0.7;

struct Workload {
    std::string name;
    Patch patch;
    int voices = 64;
};

std::vector<Workload> standard_workloads() {
    std::vector<Workload> workloads;
    for (const char* name : {"cloud-saw", "cloud-sine", "wind", "delia", "pulsar", "atomic", "cymbal"}) {
        const std::string_view kind = name;
        workloads.push_back({name,
                             parse_patch(embedded_file(fmt::format("config/workloads/{}.json", name)).value_or("")),
                             kind == "atomic"   ? 8
                             : kind == "cymbal" ? 1
                                                : 64});
    }
    return workloads;
}

/// Without its sounds a patch would be silent, and would seem to cost nothing.
void give_sounds(Engine& engine, const Patch& patch, const Library& library) {
    for (const std::string& name : sounds_named(patch)) {
        const SoundFile file = require_sound(library, name);
        const Sound sound = within(file.origin, [&] { return file.open().decode().sound; });
        engine.set_sound(name, sound.samples, static_cast<int>(sound.rate),
                         sound.kind == Sound::Kind::Recording ? 0 : sound.cycle_length);
    }
}

/// Voice-seconds for each second of CPU time, in the best of five rounds.
double measure(Workload workload, const Config& config, double seconds) {
    // Every voice has to sound throughout, whatever the patch would do with held keys.
    workload.patch.set("voice/mode", "poly");
    workload.patch.set("voice/polyphony", 1024);
    workload.patch.set("seq/trigger", "manual");
    workload.patch.set("env/1/mode", "gate");
    Engine engine({static_cast<int>(config.rate), workload.voices});
    give_sounds(engine, workload.patch, Library(config.data_folder()));
    engine.load(0, workload.patch);
    for (int voice = 0; voice < workload.voices; ++voice) {
        engine.send({0, 0,
                     event::NoteOn{static_cast<float>(
                                       workload.voices == 1 ? 69 : 36 + voice * std::max(64 / workload.voices, 1) % 64),
                                   100, voice}});
    }
    std::vector<float> output(2 * static_cast<std::size_t>(config.buffer));
    const auto play = [&](double length) {
        double played = 0;
        for (; played < length; played += static_cast<double>(config.buffer) / static_cast<double>(config.rate))
            engine.process(nullptr, output.data(), output.size() / 2);
        return played;
    };
    play(0.25);
    double best = 0;
    for (int round = 0; round < 5; ++round) {
        double played = 0;
        const double start = cpu_seconds();
        while (cpu_seconds() - start < seconds / 5) played += play(0.05);
        best = std::max(best, played * engine.status().voices / (cpu_seconds() - start));
    }
    return best;
}

/// The share of a core that the band takes, in the best of its bars. The first is left out, as no tail rings in it.
double measure_band(const Config& config, double seconds) {
    Band band(static_cast<int>(config.rate), static_cast<int>(config.buffer));
    const auto play_bar = [&] {
        const double start = cpu_seconds();
        const double from = band.seconds_played();
        while (band.seconds_played() < from + Band::kBarSeconds) {
            band.conduct();
            band.render();
        }
        return (cpu_seconds() - start) / (band.seconds_played() - from);
    };
    play_bar();
    const double end = cpu_seconds() + seconds;
    double best = play_bar();
    while (cpu_seconds() < end) best = std::min(best, play_bar());
    return best;
}

Json band_result(const Config& config, double seconds, bool print) {
    constexpr int kNotes = kParts * Band::kChordNotes;
    const double share = measure_band(config, seconds);
    const int parts = static_cast<int>(kParts * kLiveShare / share);
    if (print) {
        fmt::print("\nA band of {} factory patches, with their effects and {} notes each, takes {:.1f}% of a core.\n",
                   kParts, Band::kChordNotes, 100 * share);
        if (parts >= kParts) {
            fmt::print("This machine safely plays all {} such parts, and has the time for {}.\n", kParts, parts);
        } else {
            fmt::print("This machine safely plays {} such parts at once.\n", parts);
        }
    }
    return {{"workload", "band"},
            {"simd", simd_target()},
            {"voices", kNotes},
            {"voices_per_core", std::round(kNotes / share * 10) / 10},
            {"live", static_cast<int>(kNotes / share * kLiveShare)},
            {"share_of_a_core", std::round(share * 1e4) / 1e4},
            {"parts", parts}};
}

int bench(const Arguments& arguments) {
    Config config;
    config.buffer = 64;
    arguments.apply_to(config);
    const double seconds = arguments.number("--seconds", 0.001, 600, 0.5);
    std::vector<Workload> workloads = standard_workloads();
    if (arguments.has("--only"))
        std::erase_if(workloads, [&](const Workload& workload) { return workload.name != arguments.text("--only"); });
    const bool band = config.patch.empty() && (!arguments.has("--only") || arguments.text("--only") == "band");
    if (workloads.empty() && arguments.text("--only") != "band")
        throw UsageError(
            "--only: the workloads are band, cloud-saw, cloud-sine, wind, delia, pulsar, atomic and cymbal");
    if (!config.patch.empty())
        workloads = {{config.patch, find_patch(config.patch, Library(config.data_folder())).patch}};

    const bool json = arguments.has("--json");
    if (!json) fmt::print("{} Hz, {} frames, {}\n", config.rate, config.buffer, simd_target());
    if (!json && !workloads.empty())
        fmt::print("{:<24} {:>8} {:>14} {:>14}\n", "workload", "playing", "voices a core", "safely live");
    Json results = Json::array();
    for (Workload& workload : workloads) {
        if (arguments.has("--voices")) workload.voices = static_cast<int>(config.voices);
        const double voices = measure(workload, config, seconds);
        results.push_back({{"workload", workload.name},
                           {"simd", simd_target()},
                           {"voices", workload.voices},
                           {"voices_per_core", std::round(voices * 10) / 10},
                           {"live", static_cast<int>(voices * kLiveShare)}});
        if (!json)
            fmt::print("{:<24} {:>8} {:>14.0f} {:>14}\n", printable(workload.name), workload.voices, voices,
                       static_cast<int>(voices * kLiveShare));
        std::fflush(stdout);
    }
    if (band) results.push_back(band_result(config, seconds, !json));
    if (json) fmt::print("{}\n", json_text(results));
    return 0;
}

}  // namespace

Subcommand bench_command() {
    return {"bench", "Measure how many parts and voices this machine holds",
            with_options({{"--only", "WORKLOAD", "Just this one"},
                          {"--seconds", "SECONDS", "CPU time for each (0.5)"},
                          {"--buffer", "FRAMES", "Frames in a buffer (64)"},
                          json_flag()},
                         {"patch", "rate", "voices", "data_dir"}),
            bench};
}

}  // namespace rumore::cli
