// The CPU time from a patch's or a scene's text to an engine that can play it, and the memory that a part takes.
#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>
#include <functional>

#include "rumore/engine.h"
#include "store/embedded.h"
#include "store/scene.h"
#include "support/clock.h"

using namespace rumore;

namespace {

/// The best of five, each on a new engine, so that no patch is there already.
double milliseconds(const std::function<void(Engine&)>& prepare, const std::function<void(Engine&)>& timed) {
    double best = 1e9;
    for (int run = 0; run < 5; ++run) {
        Engine engine({});
        prepare(engine);
        const double start = cpu_seconds();
        timed(engine);
        best = std::min(best, cpu_seconds() - start);
    }
    return 1000 * best;
}

double milliseconds(const std::function<void(Engine&)>& timed) {
    return milliseconds([](Engine&) {}, timed);
}

double megabytes(const Patch& patch) {
    const auto in_use = [] { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd) / 1e6; };
    Engine engine({});
    engine.load(0, patch);
    const double before = in_use();
    engine.load(1, patch);
    return in_use() - before;
}

using Figures = std::vector<std::pair<double, std::string>>;

void report(std::string_view what, Figures figures) {
    std::ranges::sort(figures);
    fmt::print("| {} | {:.2f} | {:.2f} | {} |\n", what, figures[figures.size() / 2].first, figures.back().first,
               figures.back().second);
}

/// The time for a second of silence, in ms.
double idle_milliseconds(const Patch& patch) {
    return milliseconds([&](Engine& engine) { engine.load(0, patch); },
                        [](Engine& engine) {
                            std::array<float, 512> output{};
                            for (int frames = 0; frames < 48000; frames += 256)
                                engine.process(nullptr, output.data(), 256);
                        });
}

/// Kits of 40 zones, each from a run of the factory's patches. Every zone spans all keys, which is the costliest.
void report_kits(const std::vector<Patch>& patches) {
    constexpr std::size_t kZones = 40;
    Figures times;
    Figures sizes;
    Figures idling;
    Figures builds;
    for (std::size_t first = 0; first < patches.size(); first += 8) {
        Patch kit;
        for (std::size_t zone = 0; zone < kZones; ++zone)
            kit.zones.emplace_back().patch = patches[(first + zone) % patches.size()];
        const std::string name = "those from " + patches[first].name;
        times.emplace_back(
            milliseconds([text = kit.to_json()](Engine& engine) { engine.load(0, Patch::from_json(text)); }), name);
        builds.emplace_back(milliseconds([&](Engine& engine) { engine.load(0, kit); }), name);
        sizes.emplace_back(megabytes(kit), name);
        idling.emplace_back(idle_milliseconds(kit), name);
    }
    Patch pulsars;
    pulsars.zones.resize(kZones);
    for (Zone& zone : pulsars.zones) zone.patch.set("pulsar/1/level", 1);
    sizes.emplace_back(megabytes(pulsars), "all pulsars");
    report("ms until a kit of 40 is ready", times);
    report("ms of that to build it", builds);
    report("MB for a kit of 40", sizes);
    report("ms for a second of a silent kit of 40", idling);
    report("ms for a second of a silent plain patch", {{idle_milliseconds({}), "the default"}});
}

}  // namespace

int main() {
    Figures patch_times;
    Figures sizes;
    Figures scene_times;
    Scene scene;
    std::vector<Patch> plain_patches;
    for (const EmbeddedFile& file : embedded_files()) {
        if (!file.path.starts_with("patches/")) continue;
        const std::string name(file.path);
        const std::size_t part = sizes.size() % kParts;
        scene.parts[part].patch = Patch::from_json(file.contents);
        if (scene.parts[part].patch.zones.empty()) plain_patches.push_back(scene.parts[part].patch);
        sizes.emplace_back(megabytes(scene.parts[part].patch), name);
        patch_times.emplace_back(milliseconds([&](Engine& engine) { engine.load(0, Patch::from_json(file.contents)); }),
                                 name);
        if (part + 1 < kParts) continue;
        const auto load_scene = [text = scene_text(scene)](Engine& engine) {
            int number = 0;
            const Scene read = parse_scene(text);
            for (const PartScene& each : read.parts) engine.load(number++, each.patch);
        };
        scene_times.emplace_back(milliseconds(load_scene), "the sixteen up to " + name);
    }
    fmt::print("\n| over the factory's patches | median | most | which |\n|---|--:|--:|---|\n");
    report("ms until a patch is ready", patch_times);
    report("ms until a scene of sixteen is ready", scene_times);
    report("MB for a part", sizes);
    report_kits(plain_patches);
    fmt::print("a part with cloud-saw: {:.2f} MB\n",
               megabytes(Patch::from_json(embedded_file("config/workloads/cloud-saw.json").value())));
}
