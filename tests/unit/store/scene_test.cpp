#include "store/scene.h"

#include <doctest/doctest.h>

#include "support/error.h"
#include "support/text.h"

TEST_CASE("a scene too large to be read back is not written" * doctest::test_suite("slow")) {
    rumore::Scene scene;
    scene.parts[0].patch.description.assign(rumore::kLargestDocument, 'a');
    CHECK_THROWS_WITH_AS(scene_text(scene), doctest::Contains("32 MiB"), rumore::Error);
}
