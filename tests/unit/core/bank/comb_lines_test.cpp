#include <doctest/doctest.h>

#include "core/bank/simd_target.h"
#include "rumore/patch.h"

using namespace rumore;

TEST_CASE("delay lines are built only for a comb or a tube, and all patches share them") {
    SourceMemory memory(4, 48000);
    const auto build = [&](const char* type) {
        Patch patch;
        patch.set("filter/2/type", type);
        return chosen_target().make_modules(modules_for(patch.values), 8, memory).comb_lines;
    };
    CHECK(build("ladder") == nullptr);
    {
        const auto comb = build("comb");
        CHECK(comb != nullptr);
        CHECK(build("tube") == comb);
    }
    CHECK(memory.comb_lines.expired());
}
