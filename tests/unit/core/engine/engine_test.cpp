#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "core/engine/plain_patches.h"
#include "core/sounds/parameters.h"

using namespace rumore;
using namespace rumore::test;

TEST_CASE("random patches with extreme values stay finite and within full scale, and a panic ends them") {
    int loud = 0;
    constexpr int kPatches = 24;
    for (std::uint32_t seed = 0; seed < kPatches; ++seed) {
        CAPTURE(seed);
        Chance chance{std::mt19937(seed)};
        Engine engine({std::array{44100, 48000, 96000, 192000}[seed % 4], 4, seed});
        Patch patch = random_patch(chance);
        std::vector<float> noise(seed % 2 == 0 ? 600 : 6000);
        for (float& sample : noise) sample = 2 * chance.unit() - 1;
        engine.set_sound("noise", noise, 44100);
        for (const auto& parameter : kSoundParameters) patch.set(parameter.id, "noise");
        engine.load(0, patch);
        engine.send({0, 0, event::NoteOn{60, 127}});
        for (std::uint64_t frame = 0; frame < 4000; frame += 50) engine.send({frame, 0, random_action(chance)});
        const std::vector<float> audio = render(engine, 4096);
        CHECK(std::ranges::all_of(audio, [](float sample) { return std::abs(sample) <= 1; }));
        CHECK(engine.status().resets == 0);
        loud += std::ranges::max(audio) > 0.01F ? 1 : 0;
        engine.send({0, 0, event::Panic{}});
        render(engine, 256);
        CHECK(engine.status().voices == 0);
    }
    CHECK(loud > kPatches / 2);
}

TEST_CASE("a voice that runs away is reset and counted, and the others play on") {
    Engine engine({});
    Patch through;
    through.set("delia/level", 1);
    through.set("delia/osc/1/source", "external");
    through.set("delia/osc/1/filter", "none");
    engine.load(0, through);
    engine.load(1, sine_patch());
    for (const std::uint8_t part : {0, 1}) engine.send({0, part, event::NoteOn{}});
    std::vector<float> input(512, 9e5F);
    input[5] = NAN;
    std::vector<float> output(1024);
    engine.process(input.data(), output.data(), input.size());
    CHECK(engine.status().resets == 1);
    CHECK(engine.status().voices == 1);
    CHECK(std::ranges::max(output) > 0.01F);
    CHECK(std::ranges::max(output) < 0.5F);
}

TEST_CASE("while nothing renders, values coalesce and no note is left hanging") {
    Engine engine({});
    engine.load(0, sine_patch());
    const ParameterIndex level = find_parameter("cloud/level").value();
    engine.send({0, 0, event::NoteOn{60}});
    for (int step = 0; step < 100000; ++step) {
        engine.send({0, 0, event::SetParameter{level, step % 2 == 0 ? 1.0F : 0.0F}});
        if (step == 20000) engine.send({0, 0, event::NoteOff{60}});
    }
    while (!engine.maintain()) render(engine, 64);
    render(engine, 48000);
    CHECK(engine.status().dropped_events > 50000);
    CHECK(engine.status().silent);
    engine.send({0, 0, event::NoteOn{60}});
    CHECK(std::ranges::max(render(engine, 1024)) < 1e-6F);
}

TEST_CASE("under overload the governor sheds voices until the load fits, and gives them back") {
    Engine engine({});
    engine.load(0, sine_patch());
    const auto play = [&](float load_of_a_voice, int buffers) {
        for (int key = 0; key < 64; ++key) engine.send({0, 0, event::NoteOn{static_cast<float>(key + 30), 100, key}});
        for (int buffer = 0; buffer < buffers; ++buffer) {
            render(engine, 64);
            // One buffer in fifty is late through no fault of the engine's.
            engine.report_load(buffer % 50 == 49 ? 5 : load_of_a_voice * static_cast<float>(engine.status().voices),
                               64);
        }
        return engine.status().voices;
    };
    CHECK(play(0.01F, 120) == 64);
    CHECK(engine.status().shed_voices == 0);
    const int left = play(0.025F, 120);
    CHECK((left >= 24 && left <= 34));
    CHECK(engine.status().shed_voices == 64 - left);
    play(0.001F, 400);
    CHECK(play(0.001F, 2) == 64);
}

TEST_CASE("what is out of range is refused") {
    CHECK_THROWS_AS(Engine({.rate = 100}), std::invalid_argument);
    CHECK_THROWS_AS(Patch().set("cloud/wave", "square"), std::invalid_argument);
    Engine engine({});
    engine.load(0, sine_patch());
    engine.send({0, 0, event::NoteOn{NAN}});
    engine.send({0, 16, event::NoteOn{}});
    render(engine, 64);
    CHECK(engine.status().dropped_events == 2);
    CHECK(engine.status().silent);
}
