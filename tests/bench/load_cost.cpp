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
double milliseconds(const std::function<void(Engine&)>& load) {
    double best = 1e9;
    for (int run = 0; run < 5; ++run) {
        Engine engine({});
        const double start = cpu_seconds();
        load(engine);
        best = std::min(best, cpu_seconds() - start);
    }
    return 1000 * best;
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

}  // namespace

int main() {
    Figures patch_times;
    Figures sizes;
    Figures scene_times;
    Scene scene;
    for (const EmbeddedFile& file : embedded_files()) {
        if (!file.path.starts_with("patches/")) continue;
        const std::string name(file.path);
        const std::size_t part = sizes.size() % kParts;
        scene.parts[part].patch = Patch::from_json(file.contents);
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
    fmt::print("a part with cloud-saw: {:.2f} MB\n",
               megabytes(Patch::from_json(embedded_file("config/workloads/cloud-saw.json").value())));
}
