// Kits through the library's interface.
#include <doctest/doctest.h>

#include "core/engine/plain_patches.h"
#include "trap.h"

using namespace rumore;
using namespace rumore::test;

namespace {

Zone zone_on(std::uint8_t low, std::uint8_t high, const Patch& patch = sine_patch()) {
    Zone zone;
    zone.keys = {low, high};
    zone.patch = patch;
    return zone;
}

/// It may hold anything, but its voices end soon after their keys come up.
Zone random_zone(Chance& chance) {
    Zone zone = zone_on(static_cast<std::uint8_t>(chance.below(64)), static_cast<std::uint8_t>(64 + chance.below(64)),
                        chance.below(8) == 0 ? random_patch(chance) : sine_patch());
    zone.key = static_cast<std::int16_t>(chance.below(2) == 0 ? ZoneSettings::kPlayedKey : 60);
    zone.choke = static_cast<std::uint8_t>(chance.below(3));
    zone.one_shot = chance.below(2) == 0;
    zone.patch.set("voice/mode", static_cast<float>(chance.below(3)));
    for (const char* stage : {"env/1/attack", "env/1/decay", "env/1/hold", "env/1/release"})
        zone.patch.set(stage, 0.005F);
    for (int slot = 1; slot <= 32; ++slot) {
        const std::string id = "mod/" + std::to_string(slot) + "/target";
        const Parameter& target = parameters()[find_parameter(id).value()];
        if (target.choices[static_cast<std::size_t>(zone.patch.get(id))].starts_with("env/1/"))
            zone.patch.set(id, "none");
    }
    return zone;
}

/// Sends one random change of a kit of `count` zones, or of its playing.
void disturb_kit(Engine& engine, Chance& chance, int& count) {
    const auto zone = static_cast<std::uint8_t>(chance.below(count + 1));
    const auto key = static_cast<float>(chance.below(8) * 16);
    std::vector<Zone> fresh(chance.below(40) == 0 ? 36 : chance.below(3));
    switch (chance.below(16)) {
    case 0: {
        const int leaving = static_cast<int>(chance.below(std::min(count - zone, 2) + 1));
        fresh.resize(std::min<std::size_t>(fresh.size(), kMostZones - count));
        for (Zone& each : fresh) each = random_zone(chance);
        count += static_cast<int>(fresh.size()) - leaving;
        return engine.replace_zones(0, zone, leaving, fresh);
    }
    case 1: return engine.send({0, 0, event::SetZone{zone, random_zone(chance)}});
    case 2: {
        const char* id = std::array{"wind/level", "pulsar/1/level", "voice/mode", "filter/1/type"}[chance.below(4)];
        const ParameterIndex index = find_parameter(id).value();
        return engine.send({0, 0, event::SetZoneParameter{zone, index, chance.extreme(parameters()[index])}});
    }
    case 3: return engine.send({0, 0, event::ChannelControl{event::Control::Sustain, chance.unit() < 0.5F ? 0.0F : 1}});
    case 4: return engine.send({0, 0, event::Drone{chance.below(2) == 0, 20 + 2000 * chance.unit()}});
    case 5: {
        if (chance.below(4) > 0) return engine.send({0, 0, edit("arp/mode", static_cast<float>(chance.below(2)))});
        Patch kit;
        for (Zone& each : fresh) kit.zones.push_back(each = random_zone(chance));
        count = static_cast<int>(fresh.size());
        return engine.load(0, kit);
    }
    case 6:
    case 7:
    case 8:
    case 9: return engine.send({0, 0, event::NoteOff{key}});
    default: return engine.send({0, 0, event::NoteOn{key, 1 + 126 * chance.unit()}});
    }
}

}  // namespace

TEST_CASE("however a kit is played and edited, the audio thread does not allocate and no note hangs" *
          doctest::test_suite("heavy")) {
    int loud = 0;
    for (std::uint32_t seed = 0; seed < 8; ++seed) {
        CAPTURE(seed);
        Chance chance{std::mt19937(seed)};
        const int voices = std::array{1, 5, 24, 64}[seed % 4];
        Engine engine({48000, voices, seed});
        Patch kit;
        int count = seed < 4 ? 3 : 40;
        while (std::ssize(kit.zones) < count) kit.zones.push_back(random_zone(chance));
        engine.load(0, kit);
        std::array<float, 128> output{};
        float most = 0;
        int sprung = 0;
        for (int buffer = 0; buffer < 100; ++buffer) {
            for (int change = 0; change < 6; ++change) disturb_kit(engine, chance, count);
            engine.maintain();
            {
                const Trap trap;
                engine.process(nullptr, output.data(), output.size() / 2);
            }
            sprung += Trap::sprung();
            most = std::max(most, peak(output));
            REQUIRE(engine.status().voices <= voices);
        }
        CHECK(sprung == 0);
        loud += most > 0.01F ? 1 : 0;

        engine.send({0, 0, event::Drone{}});
        engine.send({0, 0, event::ChannelControl{event::Control::Sustain, 0}});
        for (int key = 0; key < kKeys; key += 16) engine.send({0, 0, event::NoteOff{static_cast<float>(key)}});
        render(engine, 5200);
        CHECK(engine.status().voices == 0);
        CHECK(engine.status().resets == 0);
    }
    CHECK(loud == 8);
}

TEST_CASE("a zone's note sounds on unchanged while other zones come, go and change, and after its own has gone") {
    const auto held = [](bool disturbed) {
        Engine engine({});
        Patch kit;
        kit.zones = {zone_on(0, 59), zone_on(60, 127)};
        engine.load(0, kit);
        engine.send({0, 0, event::NoteOn{}});
        if (disturbed) {
            engine.replace_zones(0, 0, 1, std::array{zone_on(0, 9), zone_on(10, 19)}, 500);
            engine.send({1000, 0, event::SetZoneParameter{1, edit("wind/level", 1).index, 1}});
            engine.send({1000, 0, event::SetZone{1, {.level = 0}}});
            engine.replace_zones(0, 0, 3, {}, 2000);
        }
        engine.send({3000, 0, event::NoteOff{}});
        const std::vector<float> audio = render(engine, 4000);
        CHECK(engine.status().voices == 0);
        return audio;
    };
    CHECK(peak(held(false)) > 0.05F);
    CHECK(held(true) == held(false));
}

TEST_CASE("a zone takes a source that it did not have, and a one-shot that is turned off ends with its key") {
    Engine engine({});
    Patch kit;
    kit.zones.resize(kMostZones, zone_on(0, 0, {}));
    kit.zones.back().keys = {69, 69};
    kit.zones.back().one_shot = true;
    engine.load(0, kit);
    engine.send({0, 0, event::NoteOn{}});
    engine.send({0, 0, event::NoteOff{}});
    CHECK(peak(render(engine, 9600)) == 0);
    engine.send({0, 0, event::SetZoneParameter{kMostZones - 1, edit("cloud/level", 1).index, 0.5F}});
    CHECK(peak(render(engine, 4800)) > 0.05F);
    engine.send({0, 0, event::SetZone{kMostZones - 1, {}}});
    render(engine, 5200);
    CHECK(engine.status().voices == 0);
}

TEST_CASE("a large kit's widest zones have all the voices, and its others twelve or, with a pulsar, six") {
    const auto voices_of = [](int zones, std::uint8_t low, std::uint8_t high, float pulsar = 0) {
        Engine engine({});
        Patch kit;
        kit.zones.resize(zones - 1, zone_on(0, 9));
        kit.zones.push_back(zone_on(low, high));
        kit.zones.back().patch.set("pulsar/1/level", pulsar);
        engine.load(0, kit);
        for (int id = 0; id < 100; ++id) engine.send({0, 0, event::NoteOn{69, 100, id}});
        render(engine, 128);
        return engine.status().voices;
    };
    CHECK(voices_of(8, 69, 69) == 64);
    CHECK(voices_of(64, 48, 96) == 64);
    CHECK(voices_of(64, 69, 69) == 12);
    CHECK(voices_of(64, 48, 96, 1) == 64);
    CHECK(voices_of(64, 69, 69, 1) == 6);
}

TEST_CASE("a kit is written and read back whole, with the patches that it names") {
    const char* text = R"({"zone": [{"keys": 36, "velocities": [1, 64], "patch": "kick", "key": 48, "choke": 2},
                                    {"level": 0.5, "pan": -1, "one_shot": true, "patch": {"atomic/sound": "a"}}]})";
    const Patch kit = Patch::from_json(text, [](const std::string& name) {
        CHECK(name == "kick");
        return sine_patch().to_json();
    });
    Zone first = zone_on(36, 36);
    first.velocities = {1, 64};
    first.key = 48;
    first.choke = 2;
    first.name = "kick";
    CHECK(kit.zones.at(0) == first);
    CHECK(Patch::from_json(kit.to_json()) == kit);
    CHECK_THROWS_WITH_AS(Patch::from_json(text), doctest::Contains("zone/1: patch: 'kick'"), std::invalid_argument);
}

TEST_CASE("kits that cannot be are refused") {
    Engine engine({});
    Patch kit;
    kit.zones.resize(kMostZones + 1);
    CHECK_THROWS_AS(engine.load(0, kit), std::invalid_argument);
    kit.zones.resize(2);
    engine.load(0, kit);
    CHECK_THROWS_AS(engine.replace_zones(0, 1, 2, {}), std::invalid_argument);
    CHECK_THROWS_AS(engine.replace_zones(0, 0, 0, std::array{zone_on(0, 1, kit)}), std::invalid_argument);
    engine.send({0, 0, event::SetZone{0, {.choke = 200}}});
    engine.send({0, 0, event::SetZone{0, {.level = NAN}}});
    CHECK(engine.status().dropped_events == 2);
}
