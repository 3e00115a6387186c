// Whatever is edited and whenever, a note ends after its key, and what should go on sounding does.
#include <doctest/doctest.h>

#include "core/engine/plain_patches.h"

using namespace rumore;
using namespace rumore::test;

namespace {

constexpr int kLowRate = 8000;

/// Any parameter, with those that decide when a note ends drawn more often. Times are short, so that the test is.
event::SetParameter random_edit(Chance& chance) {
    static const std::vector<ParameterIndex> kDeciding = [] {
        std::vector<ParameterIndex> found;
        for (std::size_t index = 0; index < parameters().size(); ++index) {
            const std::string& id = parameters()[index].id;
            if (id.starts_with("env/1/") || id == "voice/mode" || id == "seq/trigger" || id.starts_with("arp/"))
                found.push_back(static_cast<ParameterIndex>(index));
        }
        return found;
    }();
    const auto index = static_cast<ParameterIndex>(chance.below(2) == 0 ? kDeciding[chance.below(kDeciding.size())]
                                                                        : chance.below(parameters().size()));
    const Parameter& parameter = parameters()[index];
    // A latch is meant to outlast the keys.
    if (parameter.id == "arp/latch") return {index, 0};
    return {index, parameter.unit == "s" ? parameter.constrain(0.05F * chance.unit()) : chance.extreme(parameter)};
}

}  // namespace

TEST_CASE("no run of edits under held and released keys leaves a note hanging") {
    int sounded = 0;
    constexpr int kRuns = 150;
    for (std::uint32_t seed = 0; seed < kRuns; ++seed) {
        CAPTURE(seed);
        Chance chance{std::mt19937(seed)};
        Engine engine({kLowRate, 4, seed});
        engine.load(0, sine_patch());
        for (std::uint64_t frame = 1; frame < 1600; frame += 20) {
            const auto key = static_cast<float>(60 + chance.below(3));
            if (frame < 1200 && chance.below(4) == 0) engine.send({frame, 0, event::NoteOn{key}});
            if (chance.below(6) == 0) engine.send({frame, 0, event::NoteOff{key}});
            engine.send({frame, 0, random_edit(chance)});
        }
        for (const float key : {60.0F, 61.0F, 62.0F}) engine.send({1300, 0, event::NoteOff{key}});
        sounded += peak(render(engine, 1700)) > 0.01F ? 1 : 0;
        for (int second = 0; second < 200 && engine.status().voices > 0; ++second) render(engine, kLowRate);
        CHECK(engine.status().voices == 0);
    }
    CHECK(sounded > kRuns * 3 / 4);
}

TEST_CASE("a drone or a sequencer that loses its voice comes back by itself") {
    Engine engine({kLowRate, 4});
    Patch patch = sine_patch();
    patch.set("seq/interval", 0.05F);
    patch.set("seq/gate", 1);
    engine.load(0, patch);
    engine.load(1, sine_patch());
    engine.send({0, 1, event::PartMix{.gain = 0}});
    SUBCASE("a drone") { engine.send({0, 0, event::Drone{true, 220}}); }
    SUBCASE("a sequencer") { engine.send({0, 0, event::Sequencer{true}}); }
    const float level = peak(render(engine, kLowRate));
    REQUIRE(level > 0.05F);

    for (const bool overload : {false, true}) {
        CAPTURE(overload);
        for (int key = 0; key < 12; ++key) engine.send({0, 1, event::NoteOn{static_cast<float>(40 + key), 127}});
        for (int buffer = 0; buffer < 100; ++buffer) {
            render(engine, 64);
            if (overload) engine.report_load(3, 64);
        }
        CHECK((overload ? engine.status().shed_voices : engine.status().stolen_voices) > 0);
        engine.send({0, 1, event::ChannelControl{event::Control::AllNotesOff}});
        for (int buffer = 0; buffer < 600; ++buffer) {
            render(engine, 64);
            engine.report_load(0.01F, 64);
        }
        CHECK(peak(render(engine, 2000)) > 0.8F * level);
    }
}

TEST_CASE("a live input that has sent Active Sensing loses its notes when it falls silent, and no other does") {
    for (const bool sensing : {false, true}) {
        Engine engine({kLowRate, 4});
        engine.load(0, sine_patch());
        engine.send_midi(std::array<std::uint8_t, 6>{0x90, 60, 100, 0xB0, 64, 127});
        for (int count = 0; count < 4; ++count) {
            if (sensing) engine.send_midi(std::array<std::uint8_t, 1>{0xFE});
            render(engine, kLowRate * 3 / 10);
        }
        CHECK(engine.status().voices == 1);
        render(engine, kLowRate / 10);
        CHECK(engine.status().voices == (sensing ? 0 : 1));
    }
}

TEST_CASE("after any run of MIDI messages, a reset leaves no note and lets the next one sound") {
    constexpr std::array<std::uint8_t, 18> kControllers{0,  1,  6,  6,  7,  10,  11,  38,  64,
                                                        66, 67, 84, 88, 96, 100, 101, 121, 123};
    for (std::uint32_t seed = 0; seed < 60; ++seed) {
        CAPTURE(seed);
        Chance chance{std::mt19937(seed)};
        const auto below = [&](std::size_t limit) { return static_cast<std::uint8_t>(chance.below(limit)); };
        Engine engine({kLowRate, 8, seed});
        Patch patch = sine_patch();
        patch.set("voice/mode", static_cast<float>(seed % 3));
        engine.load(0, patch);
        engine.send({0, 0, event::PartInput{.channel = static_cast<std::uint8_t>(seed % 2), .mpe = seed % 4 > 1}});
        for (int count = 0; count < 300; ++count) {
            const auto status =
                static_cast<std::uint8_t>(0x80 + 0x10 * std::array{0, 1, 1, 2, 3, 3, 3, 6}[below(8)] + below(3));
            const std::uint8_t first = status >> 4 == 0xB ? kControllers[below(kControllers.size())] : below(4) * 42;
            engine.send_midi(std::array{status, first, below(2) == 0 ? below(7) : below(128)});
            render(engine, 16);
        }
        engine.send_midi(std::array<std::uint8_t, 1>{0xFF});
        render(engine, kLowRate / 4);
        CHECK(engine.status().voices == 0);
        engine.send_midi(std::array<std::uint8_t, 3>{0x90, 69, 127});
        CHECK(peak(render(engine, kLowRate / 4)) > 0.05F);
        CHECK(engine.status().resets == 0);
    }
}
