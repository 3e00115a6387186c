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
        if (pattern.find("//") != std::string::npos) continue;  // Globbing has no such wildcard.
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

TEST_CASE("two slashes match any number of whole levels") {
    for (const char* address : {"/a/c", "/a/b/c", "/a/b/b/c"}) CHECK(Pattern("/a//c").matches(address));
    for (const char* address : {"/ac", "/ab/c", "/a/bc", "/a/c/d", "/b/a/c"})
        CHECK_FALSE(Pattern("/a//c").matches(address));
    CHECK(Pattern("//b//*").matches("/a/b/c/d"));
    CHECK(Pattern("///c").matches("/c"));
    CHECK(Pattern::is_pattern("//c"));
    CHECK_FALSE(Pattern::is_pattern("/a/c"));
}
