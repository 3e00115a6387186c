#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "core/engine/random_patch.h"
#include "trap.h"

using namespace rumore;
using namespace rumore::test;

namespace {

std::vector<float> random_samples(Chance& chance, std::size_t count) {
    std::vector<float> samples(count);
    for (float& sample : samples) sample = 2 * chance.unit() - 1;
    return samples;
}

Patch grain_patch(std::string_view sound) {
    Patch patch;
    patch.set("atomic/level", 1);
    patch.set("atomic/mode", "grains");
    patch.set("atomic/density", 2000);
    patch.set("atomic/sound", sound);
    return patch;
}

}  // namespace

TEST_CASE("a library's sound may come after the patch that names it, and may go again") {
    Chance chance{std::mt19937(1)};
    Engine engine({});
    const auto level = [&] {
        render(engine, 24000);
        engine.maintain();
        return std::ranges::max(render(engine, 2400));
    };
    engine.load(0, grain_patch("mine"));
    engine.send({0, 0, event::NoteOn{60, 127}});
    CHECK(level() == 0);
    engine.set_sound("mine", random_samples(chance, 5000), 44100);
    CHECK(level() > 0.1F);
    engine.name_sound(0, "atomic/sound", "other");
    CHECK(level() < 1e-4F);
    engine.name_sound(0, "atomic/sound", "mine");
    CHECK(level() > 0.1F);
    engine.set_sound("mine", {}, 44100);
    CHECK(level() < 1e-4F);

    CHECK_THROWS_AS(engine.name_sound(0, "atomic/level", "mine"), std::invalid_argument);
    CHECK_THROWS_AS(grain_patch("../mine"), std::invalid_argument);
    CHECK(Patch::from_json(grain_patch("mine").to_json()) == grain_patch("mine"));
    CHECK(grain_patch("").sounds.empty());
}

TEST_CASE("a held note keeps its sound when a patch that differs only in that is loaded") {
    Chance chance{std::mt19937(1)};
    Engine engine({});
    engine.set_sound("mine", random_samples(chance, 5000), 48000);
    engine.load(0, grain_patch("mine"));
    engine.send({0, 0, event::NoteOn{60, 127}});
    engine.load(0, grain_patch("other"), 100);
    render(engine, 24000);
    CHECK(std::ranges::max(render(engine, 2400)) > 0.1F);
}

TEST_CASE("grains with extreme values and sounds stay finite, and the audio thread neither allocates nor frees" *
          doctest::test_suite("heavy")) {
    constexpr int kTrials = 24;
    int loud = 0;
    for (std::uint32_t seed = 0; seed < kTrials; ++seed) {
        CAPTURE(seed);
        Chance chance{std::mt19937(seed)};
        Engine engine({std::array{8000, 48000, 192000}[seed % 3], 2, seed});
        engine.load(0, grain_patch("a"));
        std::vector<ParameterIndex> knobs;
        for (std::size_t index = 0; index < parameters().size(); ++index) {
            const std::string& id = parameters()[index].id;
            if (id.starts_with("atomic/") && id != "atomic/mode" && id != "atomic/level")
                knobs.push_back(static_cast<ParameterIndex>(index));
        }
        const std::vector<float> input = random_samples(chance, 96);
        std::vector<float> audio(2 * input.size());
        float peak = 0;
        for (int step = 0; step < 40; ++step) {
            const std::size_t length = std::array<std::size_t, 5>{1, 7, 600, 4096, 9001}[chance.below(5)];
            if (step % 8 == 0)
                engine.set_sound("a", random_samples(chance, length), chance.below(2) == 0 ? 1000 : 768000);
            if (step % 8 == 4) engine.name_sound(0, "atomic/sound", chance.below(2) == 0 ? "a" : "input");
            if (step % 5 == 0) engine.send({0, 0, event::NoteOn{127 * chance.unit(), 127}});
            for (int change = 0; change < 2; ++change) {
                const ParameterIndex index = knobs[chance.below(knobs.size())];
                engine.send({0, 0, event::SetParameter{index, chance.extreme(parameters()[index])}});
            }
            engine.maintain();
            {
                const Trap trap;
                engine.process(input.data(), audio.data(), input.size());
            }
            REQUIRE(Trap::sprung() == 0);
            peak = std::max(peak, std::ranges::max(audio));
        }
        CHECK(engine.status().resets == 0);
        loud += peak > 0.01F ? 1 : 0;
    }
    CHECK(loud > kTrials / 2);
}
