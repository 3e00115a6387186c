#pragma once

#include <bitset>
#include <string>
#include <string_view>
#include <vector>

namespace rumore {

/// An OSC address pattern: ?, *, [a-z], [!a-z] and {one,other}, which stay within one level, and OSC 1.1's //, which
/// stands for any number of levels.
class Pattern {
public:
    static bool is_pattern(std::string_view address) { return literal_prefix(address).size() < address.size(); }

    /// The text that every matching address begins with, and the text that it ends with.
    static std::string_view literal_prefix(std::string_view text);
    static std::string_view literal_suffix(std::string_view text);

    /// Throws an Error for a bracket that is never closed.
    explicit Pattern(std::string_view text);

    /// It follows all the ways to match at once, so the time is linear in the pattern's length.
    /// An address of 64 bytes or more never matches; rumore has none.
    [[nodiscard]] bool matches(std::string_view address) const;

private:
    struct Piece {
        bool star = false;
        bool any_depth = false;
        std::bitset<256> letters;
        std::vector<std::string> words;
    };

    static Piece letter_set(std::string_view inside);

    std::vector<Piece> pieces_;
};

}  // namespace rumore
