#include <doctest/doctest.h>

#include "core/engine/random_patch.h"

using namespace rumore;
using namespace rumore::test;

TEST_CASE("any patch comes back whole from its JSON") {
    for (std::uint32_t seed = 0; seed < 10; ++seed) {
        Chance chance{std::mt19937(seed)};
        Patch patch = random_patch(chance);
        patch.name = "Città \"nuova\"";
        patch.tags = {"pad", "warm"};
        CHECK(Patch::from_json(patch.to_json()) == patch);
    }
}

TEST_CASE("JSON that is wrong is refused by name") {
    CHECK_THROWS_WITH_AS(Patch::from_json(R"({"cloud": {"levle": 1}})"), doctest::Contains("cloud/levle"),
                         std::invalid_argument);
    CHECK_THROWS_AS(Patch::from_json("{"), std::invalid_argument);
}
