// The CPU time of each 64-frame buffer, with 64 voices, while notes start, are stolen and patches load.
#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "cli/band.h"
#include "core/patch/patch_file.h"
#include "rumore/engine.h"
#include "store/embedded.h"
#include "support/clock.h"

using namespace rumore;

namespace {

constexpr int kFrames = 64;
constexpr int kBuffers = 30000;
constexpr double kDeadline = 1e6 * kFrames / 48000;

double cpu_microseconds() { return 1e6 * cpu_seconds(); }

double microseconds_for_buffer(Engine& engine) {
    std::array<float, 2 * kFrames> output{};
    const double start = cpu_microseconds();
    engine.process(nullptr, output.data(), kFrames);
    return cpu_microseconds() - start;
}

/// The control: the same arithmetic every time, so any spread is the machine's.
std::vector<double> fixed_loop() {
    std::vector<double> times(kBuffers);
    volatile float state = 1;
    for (double& time : times) {
        const double start = cpu_microseconds();
        for (int step = 0; step < 2000; ++step) state = state * 0.5F + 1;
        time = cpu_microseconds() - start;
    }
    return times;
}

Patch workload(std::string_view name) {
    return parse_patch(embedded_file(fmt::format("config/workloads/{}.json", name)).value());
}

/// Twenty notes a second, each of which steals, and a load every second.
std::vector<double> churn(std::string_view name, int buffers) {
    const Patch patch = workload(name);
    Engine engine({});
    std::vector<double> times;
    int notes = 0;
    for (int buffer = 0; buffer < buffers + 100; ++buffer) {
        if (buffer % 750 == 0) engine.load(0, patch);
        for (int count = buffer == 0 ? 64 : buffer % 37 == 0 ? 1 : 0; count > 0; --count, ++notes) {
            engine.send({0, 0, event::NoteOn{static_cast<float>(36 + notes * 7 % 64), 100, notes}});
        }
        // Older patches fade with their notes, which are played again.
        for (int voices = engine.status().voices; buffer > 0 && voices < 64; ++voices, ++notes) {
            engine.send({0, 0, event::NoteOn{static_cast<float>(36 + notes * 7 % 64), 100, notes}});
        }
        engine.maintain();
        const double time = microseconds_for_buffer(engine);
        if (buffer >= 100) times.push_back(time);
    }
    return times;
}

/// The scene changes every three seconds: by turns with the new chords, and while they are held.
std::vector<double> band() {
    cli::Band band(48000, kFrames);
    std::vector<double> times;
    for (int buffer = 1; buffer < 12000; ++buffer) {
        if ((buffer + kParts) % 2250 == 0) band.change_scene();
        band.conduct();
        const double start = cpu_microseconds();
        band.render();
        if (buffer >= 1500) times.push_back(cpu_microseconds() - start);
    }
    return times;
}

std::string summary(std::vector<double> times) {
    std::ranges::sort(times);
    const double median = times[times.size() / 2];
    return fmt::format("{:.0f} | {:.1f} | {:.1f}", median, times[times.size() * 999 / 1000] / median,
                       times.back() / median);
}

/// Every run does the same work in the same buffer, so each buffer's best of five leaves out the system's interrupts.
void report(std::string_view name, const std::function<std::vector<double>()>& measure) {
    const std::vector<double> once = measure();
    std::vector<double> best = once;
    for (int run = 1; run < 5; ++run) {
        std::ranges::transform(best, measure(), best.begin(), [](double a, double b) { return std::min(a, b); });
    }
    fmt::print("| {} | {} | {} |\n", name, summary(once), summary(best));
}

void chord(std::string_view name, const Patch& patch) {
    double best = 1e9;
    for (int attempt = 0; attempt < 3; ++attempt) {
        Engine engine({});
        engine.load(0, patch);
        microseconds_for_buffer(engine);
        for (int key = 0; key < 16; ++key) engine.send({0, 0, event::NoteOn{static_cast<float>(48 + key)}});
        double worst = 0;
        for (int buffer = 0; buffer < 200; ++buffer) worst = std::max(worst, microseconds_for_buffer(engine));
        best = std::min(best, worst);
    }
    fmt::print("16 notes of {:<22} worst buffer {:6.0f} us, {:.0f}% of its time\n", name, best, 100 * best / kDeadline);
}

}  // namespace

int main() {
    fmt::print(
        "| workload | median, µs | 99.9% over median | worst over median | the same three, best of five | | "
        "|\n|---|--:|--:|--:|--:|--:|--:|\n");
    report("the band", band);
    for (const char* name : {"cloud-saw", "cloud-sine", "wind", "delia", "pulsar", "atomic", "cymbal"})
        report(name, [name] { return churn(name, std::string_view(name) == "cymbal" ? 5000 : kBuffers); });
    report("a fixed loop", fixed_loop);
    Patch heavy = workload("cymbal");
    heavy.set("atomic/sines", 4096);
    chord("cymbal", heavy);
    heavy.set("atomic/freeze", "time");
    heavy.set("atomic/freeze_time", 1);
    chord("frozen cymbal", heavy);
    heavy.set("atomic/mode", "atoms");
    heavy.set("atomic/density", 48000);
    heavy.set("atomic/sigma", 0.25F);
    chord("frozen atoms, pool full", heavy);
}
