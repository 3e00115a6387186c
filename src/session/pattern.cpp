#include "session/pattern.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "support/error.h"
#include "support/text.h"

namespace rumore {
namespace {

/// Where a // that begins at one of the `reached` positions can end: after its own slash, or after any later one.
std::uint64_t skip_levels(std::string_view address, std::uint64_t reached) {
    std::uint64_t next = 0;
    for (std::size_t at = 0; at < address.size(); ++at) {
        if (address[at] == '/' && (next != 0 || (reached >> at & 1) != 0)) next |= std::uint64_t{2} << at;
    }
    return next;
}

}  // namespace

std::string_view Pattern::literal_prefix(std::string_view text) {
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char letter = text[at];
        if (letter == '*' || letter == '?' || letter == '[' || letter == '{' ||
            (letter == '/' && at > 0 && text[at - 1] == '/'))
            return text.substr(0, at);
    }
    return text;
}

std::string_view Pattern::literal_suffix(std::string_view text) {
    text.remove_prefix(text.find_last_of("*?]}") + 1);
    const std::size_t slashes = text.rfind("//");
    return slashes == std::string_view::npos ? text : text.substr(slashes + 1);
}

Pattern::Pattern(std::string_view text) {
    pieces_.reserve(text.size());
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
        } else if (text.starts_with("//")) {
            pieces_.push_back({.any_depth = true});
            length = std::min(text.find_first_not_of('/'), text.size());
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
        if (piece.any_depth) next = skip_levels(address, std::exchange(reached, 0));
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
