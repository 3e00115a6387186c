#include "session/parameter_match.h"

#include <doctest/doctest.h>

#include <random>

#include "session/pattern.h"

using namespace rumore;

TEST_CASE("the index and the cache find what trying every address finds" * doctest::test_suite("slow")) {
    std::mt19937 random(1);
    constexpr std::array kWildcards{"*", "?", "//", "[!x]", "{,1,part/2,/}"};
    std::size_t total = 0;
    for (int round = 0; round < 150; ++round) {
        const ValueId model = ValueId::numbered(random() % ValueId::count());
        std::string text = random() % 2 == 0 ? model.address() : model.short_address();
        text.replace(random() % text.size(), random() % 4, kWildcards[random() % kWildcards.size()]);
        if (round % 50 == 0) text = "//*";  // Its many matches overflow the cache.
        const int selected = static_cast<int>(random() % kParts);

        const Pattern pattern(text);
        std::vector<std::pair<std::size_t, std::string>> expected;
        for (std::size_t number = 0; number < ValueId::count(); ++number) {
            const ValueId id = ValueId::numbered(number);
            if ((id.kind == ValueId::Kind::Master || id.part == selected) && pattern.matches(id.short_address())) {
                expected.emplace_back(number, id.short_address());
            } else if (pattern.matches(id.address())) {
                expected.emplace_back(number, id.address());
            }
        }
        for (int repeat = 0; repeat < 2; ++repeat) {
            const auto matches = match_parameters(text, selected);
            std::vector<std::pair<std::size_t, std::string>> found;
            for (const auto& [id, address] : *matches) found.emplace_back(id.number(), address);
            REQUIRE_MESSAGE((found == expected), text);
        }
        total += expected.empty() ? 0 : 1;
    }
    CHECK(total > 40);
}
