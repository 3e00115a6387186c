#include "io/audio/playback.h"

#include <doctest/doctest.h>
#include <mutex>
#include <thread>

#include "core/engine/random_patch.h"
#include "support/clock.h"
#include "trap.h"

using namespace rumore;
using namespace rumore::test;

namespace {

/// Plays on a thread of its own while MIDI, notes, changes and loads pour in. Returns how often the trap sprang there.
int storm(int rounds, void (*planted)()) {
    AudioProbes probes;
    probes.recording.open();
    probes.monitor.open();
    Playback playback({48000, 8}, probes);
    playback.prepare(64, 1);

    std::atomic<int> allowed = 0;
    std::atomic<int> played = 0;
    int sprung = 0;
    std::thread audio([&] {
        std::array<float, 128> output{};
        for (; played < rounds; ++played) {
            while (played >= allowed) std::this_thread::yield();
            const Trap trap;
            const auto byte = [&](int step) { return static_cast<std::uint8_t>(played * step % 128); };
            const std::array<std::uint8_t, 3> midi{static_cast<std::uint8_t>(0x80 | byte(23)), byte(7), byte(11)};
            playback.play_midi(0, midi, played % 64);
            playback.run(output.data(), output.data(), 64, false);
            planted();
            sprung += Trap::sprung();
        }
    });
    Chance chance{std::mt19937(7)};
    playback.synth.sender.send({0, 1, event::PartOutput{.delay = 0.5F, .reverb = 0.5F}});
    // The random patches may not be built before the storm is over, so these notes make sure that voices are stolen.
    playback.synth.sender.load(2, Patch(), 0);
    playback.synth.sender.wait_for_builds();
    for (int key = 60; key < 72; ++key) playback.synth.sender.send({0, 2, event::NoteOn{static_cast<float>(key)}});
    for (int round = 0; round < rounds; ++round) {
        while (played + 4 < allowed) std::this_thread::yield();
        ++allowed;
        if (round % 8 == 0) playback.synth.sender.load(round / 8 % 2, random_patch(chance), 0);
        for (int count = 0; count < 8; ++count)
            std::visit(
                [&](const auto& action) {
                    playback.synth.sender.send({0, static_cast<std::uint8_t>(count % 2), action});
                },
                random_action(chance));
        playback.synth.sender.maintain();
    }
    audio.join();
    CHECK(playback.synth.status().frames == 64 * rounds);
    CHECK(playback.synth.status().stolen_voices > 0);
    return sprung;
}

}  // namespace

TEST_CASE("the audio thread neither allocates nor locks") {
    CHECK(storm(400, [] {}) == 0);
}

TEST_CASE("the trap catches what is planted" * doctest::skip(!Trap::kWorks)) {
    static std::mutex mutex;
    static std::unique_ptr<int> kept;
    CHECK(storm(4, [] { kept = std::make_unique<int>(); }) >= 4);
    CHECK(storm(4, [] { const std::scoped_lock lock(mutex); }) == 4);
}

TEST_CASE("an event is not stamped far ahead of a stream that has stood still") {
    AudioProbes probes;
    const Playback playback({48000, 1}, probes);
    std::this_thread::sleep_for(std::chrono::milliseconds(300));
    CHECK(playback.frame_at(steady_seconds()) <= 12000);
}

TEST_CASE("the stream's clock ignores jitter, follows drift and reports a dropout") {
    StreamClock clock(0);
    clock.restart(0.01);
    const auto run = [&](double from, double offset) {
        bool in_time = true;
        for (int buffer = 0; buffer < 1500; ++buffer)
            in_time &= clock.observe(from + offset + buffer * 0.001 + buffer % 7 * 0.001, from + buffer * 0.001);
        return in_time;
    };
    CHECK(run(0, 100));
    CHECK(run(1.5, 100.0002));
    CHECK(clock.origin() == 100);
    CHECK(run(3, 100.002));
    CHECK(clock.origin() == doctest::Approx(100.002).epsilon(1e-9));
    CHECK_FALSE(run(4.5, 100.1));
    CHECK(clock.origin() == doctest::Approx(100.1).epsilon(1e-9));
}
