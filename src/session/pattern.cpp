#include "session/pattern.h"

#include <bit>

#include "support/error.h"
#include "support/text.h"

namespace rumore {

Pattern::Pattern(std::string_view text) {
    while (!text.empty()) {
        const char first = text[0];
        std::size_t length = 1;
        if (first == '[' || first == '{') {
            const std::size_t close = text.find(first == '[' ? ']' : '}');
            if (close == std::string_view::npos) throw Error("the pattern's {} is never closed", first);
            const std::string_view inside = text.substr(1, close - 1);
            const std::vector<std::string_view> words = split(inside, ',');
            pieces_.push_back(first == '[' ? letter_set(inside) : Piece{.words = {words.begin(), words.end()}});
            length = close + 1;
        } else if (first == '?') {
            pieces_.push_back(letter_set("!"));
        } else if (first != '*') {
            pieces_.emplace_back().letters.set(static_cast<unsigned char>(first));
        } else if (pieces_.empty() || !pieces_.back().star) {
            pieces_.push_back({.star = true});
        }
        text.remove_prefix(length);
    }
}

Pattern::Piece Pattern::letter_set(std::string_view inside) {
    const bool negated = inside.starts_with('!');
    if (negated) inside.remove_prefix(1);
    Piece piece;
    for (std::size_t at = 0; at < inside.size(); ++at) {
        const unsigned from = static_cast<unsigned char>(inside[at]);
        if (at + 2 < inside.size() && inside[at + 1] == '-') at += 2;
        for (unsigned letter = from; letter <= static_cast<unsigned char>(inside[at]); ++letter)
            piece.letters.set(letter);
    }
    if (negated) piece.letters.flip();
    piece.letters.reset('/');
    return piece;
}

bool Pattern::matches(std::string_view address) const {
    if (address.size() >= 64) return false;
    // Bit n is set if the pieces so far can match the first n bytes.
    std::uint64_t reached = 1;
    for (const Piece& piece : pieces_) {
        std::uint64_t next = piece.star ? reached : 0;
        while (reached != 0) {
            const auto at = static_cast<std::size_t>(std::countr_zero(reached));
            reached &= reached - 1;
            for (const std::string& word : piece.words) {
                if (address.substr(at).starts_with(word)) next |= std::uint64_t{1} << (at + word.size());
            }
            if (at == address.size() ||
                !(piece.star ? address[at] != '/' : piece.letters[static_cast<unsigned char>(address[at])]))
                continue;
            next |= std::uint64_t{2} << at;
            if (piece.star) reached |= std::uint64_t{2} << at;
        }
        if (next == 0) return false;
        reached = next;
    }
    return (reached >> address.size() & 1) != 0;
}

}  // namespace rumore
