#include <doctest/doctest.h>

#include "core/engine/random_patch.h"
#include "session/rack.h"

using namespace rumore;

namespace {

struct IdleHost final : Host {
    [[nodiscard]] double now() const override { return 0; }
    [[nodiscard]] double latency() const override { return 0; }
    [[nodiscard]] double lead() const override { return 0; }
    [[nodiscard]] std::uint64_t frame_at(double /*time*/) const override { return 0; }
    void wake_at(double /*time*/) override {}
    void work(std::function<Finish()> /*job*/) override {}
    std::string status() override { return ""; }
    void record(const Path& /*path*/) override {}
};

/// There are few kinds, so that a list often has several that are alike.
Zone one_of_few_zones(test::Chance& chance) {
    Zone zone;
    const auto low = static_cast<std::uint8_t>(40 * chance.below(3));
    zone.keys = {low, static_cast<std::uint8_t>(low + chance.below(2))};
    zone.name = std::string(chance.below(2), 'a');
    zone.patch.author = std::string(chance.below(2), 'b');
    zone.patch.set("cloud/level", static_cast<float>(chance.below(2)));
    zone.patch.set("atomic/sound", std::string(chance.below(2), 'c'));
    return zone;
}

}  // namespace

TEST_CASE("an edit turns any list of zones into any other") {
    IdleHost host;
    Synth synth({});
    Rack rack(host, Scene());
    rack.attach(&synth);
    test::Chance chance{std::mt19937(1)};
    for (int round = 0; round < 60; ++round) {
        CAPTURE(round);
        const Patch& now = rack.scene().parts[0].patch;
        Patch wanted = now;
        std::erase_if(wanted.zones, [&](const Zone&) { return chance.below(3) == 0; });
        for (std::size_t more = chance.below(4); more > 0; --more) {
            const auto place = static_cast<std::ptrdiff_t>(chance.below(wanted.zones.size() + 1));
            wanted.zones.insert(wanted.zones.begin() + place, one_of_few_zones(chance));
        }
        rack.edit(0, now, wanted, 0);
        REQUIRE(now == wanted);
    }
}
