#pragma once

#include <bitset>
#include <string>
#include <string_view>
#include <vector>

namespace rumore {

/// An OSC 1.0 address pattern: ?, *, [a-z], [!a-z] and {one,other}. None of them crosses a slash.
class Pattern {
public:
    static bool is_pattern(std::string_view address) { return address.find_first_of("*?[{") != std::string_view::npos; }

    /// Throws an Error for a bracket that is never closed.
    explicit Pattern(std::string_view text);

    /// It follows all the ways to match at once, so the time is linear in the pattern's length.
    /// An address of 64 bytes or more never matches; rumore has none.
    [[nodiscard]] bool matches(std::string_view address) const;

private:
    struct Piece {
        bool star = false;
        std::bitset<256> letters;
        std::vector<std::string> words;
    };

    static Piece letter_set(std::string_view inside);

    std::vector<Piece> pieces_;
};

}  // namespace rumore
