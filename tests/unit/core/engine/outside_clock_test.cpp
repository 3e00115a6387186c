// Which clock the engine follows, when there are several.
#include <doctest/doctest.h>

#include "core/engine/plain_patches.h"
#include "core/engine/synth.h"

using namespace rumore;
using namespace rumore::test;

namespace {

/// Plays a click on each beat, in buffers of 100 frames.
struct ClockRig {
    explicit ClockRig(ClockSource source) {
        Patch patch = click_patch();
        patch.values[find_parameter("seq/gate").value()] = 0.05F;
        const ParameterIndex sync = find_parameter("seq/sync").value();
        patch.values[sync] = parameters()[sync].find_choice("1/4").value();
        synth.sender.load(0, patch, 0);
        synth.sender.send({0, 0, message::ChooseClock{source}});
        run(kBuffer, [](std::uint64_t) {});
    }

    template <class Before>
    void run(std::uint64_t until, const Before& before) {
        for (std::array<float, 2 * kBuffer> audio{}; frame < until; frame += kBuffer) {
            before(frame + Engine::kLookahead);
            const std::array channels{audio.data(), audio.data() + 1};
            synth.renderer.process(nullptr, {channels, 2}, kBuffer);
            const std::uint64_t first = frame + onset(audio);
            if (peak(audio) > 0.02F && (steps.empty() || first > steps.back() + 4000)) steps.push_back(first);
        }
    }

    void check_steps(std::initializer_list<double> expected) const {
        REQUIRE(steps.size() == expected.size());
        for (std::size_t index = 0; index < steps.size(); ++index)
            CHECK(std::abs(static_cast<double>(steps[index] - Engine::kLookahead) - expected.begin()[index]) <=
                  kBuffer);
    }

    static constexpr std::uint64_t kBuffer = 100;
    Synth synth{{}};
    std::uint64_t frame = 0;
    std::vector<std::uint64_t> steps;
};

}  // namespace

TEST_CASE("a host's transport starts, moves and stops the sequencer, and MIDI clock is ignored meanwhile") {
    ClockRig rig(ClockSource::Transport);
    const auto roll = [&](std::uint64_t until, bool rolling, double beat) {
        const std::uint64_t start = rig.frame + Engine::kLookahead;
        rig.run(until, [&](std::uint64_t frame) {
            rig.synth.renderer.follow_transport({rolling, beat + static_cast<double>(frame - start) / 20000, 144},
                                                frame);
            rig.synth.renderer.receive_midi(0, std::array<std::uint8_t, 1>{0xFC}, frame);
        });
    };
    roll(1000, false, 0);
    roll(50000, true, 0);
    roll(90000, true, 16.5);
    roll(130000, false, 0);
    rig.check_steps({1000, 21000, 41000, 60000, 80000});
}

TEST_CASE("of two MIDI clocks, the one that starts the song is followed") {
    ClockRig rig(ClockSource::Midi);
    rig.run(80000, [&](std::uint64_t frame) {
        const auto send = [&](int port, std::uint8_t byte) {
            rig.synth.renderer.receive_midi(port, {&byte, 1}, frame);
        };
        if (rig.frame % 700 == 0) send(0, 0xF8);
        if (rig.frame == 9900) send(1, 0xFA);
        if (rig.frame % 1000 == 0) send(1, 0xF8);
    });
    rig.check_steps({10000, 34000, 58000});
}
