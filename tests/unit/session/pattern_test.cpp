#include "session/pattern.h"

#include <doctest/doctest.h>
#include <fnmatch.h>

#include <array>
#include <random>

using rumore::Pattern;

TEST_CASE("patterns agree with the C library's globbing") {
    std::mt19937 chance(1);
    constexpr std::array kPieces{"a", "b", "/", "*", "?", "[a-b]", "[!a]", "[c-]"};
    int matches = 0;
    for (int round = 0; round < 20000; ++round) {
        std::string pattern;
        std::string address;
        for (auto count = chance() % 6; count > 0; --count) pattern += kPieces[chance() % kPieces.size()];
        for (auto count = chance() % 6; count > 0; --count) address += "abc/-"[chance() % 5];
        const bool expected = fnmatch(pattern.c_str(), address.c_str(), FNM_PATHNAME) == 0;
        matches += expected ? 1 : 0;
        REQUIRE_MESSAGE(Pattern(pattern).matches(address) == expected, pattern, " on ", address);
    }
    CHECK(matches > 500);
}

TEST_CASE("alternatives may be empty, or begin alike") {
    CHECK(Pattern("/{a,ab}c").matches("/abc"));
    CHECK(Pattern("/x{,y}").matches("/x"));
    CHECK_FALSE(Pattern("/{a,ab}c").matches("/abb"));
}
