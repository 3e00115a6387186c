#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <numeric>
#include <utility>

namespace rumore {
namespace {

unsigned byte_at(std::string_view text, std::size_t index) { return static_cast<unsigned char>(text[index]); }

/// The length of the character that `text` starts with, or 0 if that is not UTF-8.
std::size_t character_length(std::string_view text) {
    const unsigned lead = byte_at(text, 0);
    if (lead < 0x80) return 1;
    const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
    unsigned code = lead & (0x7FU >> length);
    for (std::size_t index = 1; index < length; ++index) {
        if ((byte_at(text, index) & 0xC0) != 0x80) return 0;
        code = code << 6 | (byte_at(text, index) & 0x3F);
    }
    const unsigned least = length == 4 ? 0x10000 : length == 3 ? 0x800 : 0x80;
    return code < least || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0 : length;
}

void append_utf8(std::string& text, unsigned code) {
    const int extra = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>((extra == 0 ? 0 : 0xFF80U >> extra) | code >> (6 * extra));
    for (int index = extra - 1; index >= 0; --index) text += static_cast<char>(0x80 | (code >> (6 * index) & 0x3F));
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
    const auto unit = [&](std::size_t at) {
        return byte_at(bytes, big_endian ? at : at + 1) << 8 | byte_at(bytes, big_endian ? at + 1 : at);
    };
    std::string text;
    for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
        unsigned code = unit(at);
        if (code >> 10 == 0x36 && at + 3 < bytes.size() && unit(at + 2) >> 10 == 0x37) {
            at += 2;
            code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
        }
        append_utf8(text, code >> 11 == 0x1B ? 0xFFFD : code);
    }
    return text;
}

std::string to_utf8(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0))
        return from_utf16(bytes, false);
    if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0))
        return from_utf16(bytes, true);
    if (is_utf8(bytes)) return std::string(bytes);
    std::string text;
    // What is not UTF-8 is read as Windows-1252, which is Latin-1 but for these.
    constexpr std::u16string_view kFrom128 = u"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    for (std::size_t length = 0; !bytes.empty(); bytes.remove_prefix(std::max<std::size_t>(length, 1))) {
        const unsigned byte = byte_at(bytes, 0);
        length = character_length(bytes);
        text += bytes.substr(0, length);
        if (length == 0) append_utf8(text, byte < 0xA0 ? kFrom128[byte - 0x80] : byte);
    }
    return text;
}

/// Two letters that have changed places count as one edit.
std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    std::vector<std::size_t> above = row;
    std::vector<std::size_t> two_above = row;
    for (std::size_t line = 1; line <= from.size(); ++line) {
        std::swap(two_above, above);
        std::swap(above, row);
        row[0] = line;
        for (std::size_t at = 1; at < row.size(); ++at) {
            row[at] =
                std::min({above[at - 1] + (from[line - 1] == to[at - 1] ? 0 : 1), above[at] + 1, row[at - 1] + 1});
            if (line > 1 && at > 1 && from[line - 1] == to[at - 2] && from[line - 2] == to[at - 1])
                row[at] = std::min(row[at], two_above[at - 2] + 1);
        }
    }
    return row.back();
}

/// True if the pieces between the slashes of `typed` are among those of `name`, in order, and both end with the same.
bool leaves_out_pieces(std::string_view typed, std::string_view name) {
    if (!name.ends_with('/' + std::string(typed.substr(typed.rfind('/') + 1)))) return false;
    const std::vector<std::string_view> pieces = split(name, '/');
    auto next = pieces.begin();
    return std::ranges::all_of(split(typed, '/'), [&](std::string_view piece) {
        next = std::find(next, pieces.end(), piece);
        if (next == pieces.end()) return false;
        ++next;
        return true;
    });
}

/// Lower is nearer. Nothing for a name that is too far off to have been meant.
std::optional<std::size_t> remoteness(std::string_view typed, std::string_view name) {
    const auto last_piece = [](std::string_view text) { return text.substr(text.rfind('/') + 1); };
    const std::size_t edits = edit_distance(typed, name);
    const std::string_view word = last_piece(typed);
    if (edits <= 1) return edits;
    if (leaves_out_pieces(typed, name)) return 2;
    // What the two have in common before the last slash does not make their last words alike.
    const std::size_t word_edits = edit_distance(word, last_piece(name));
    if (edits <= std::max<std::size_t>(typed.size() / 4, 2) && word_edits <= word.size() / 2) return 10 + edits;
    if (word.size() >= 3 && name.starts_with(typed)) return 100;
    if (word.size() >= 4 && word_edits <= 1) return 200 + word_edits;
    if (word.size() >= 4 && last_piece(name).find(word) != std::string_view::npos) return 300;
    return std::nullopt;
}

}  // namespace

std::string decode_text(std::string_view bytes) {
    std::string text = to_utf8(bytes);
    if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
    if (text.ends_with('\x1A')) text.pop_back();  // DOS's end of file
    std::size_t kept = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (text[at] != '\r' || text[at + 1] != '\n') text[kept++] = text[at] == '\r' ? '\n' : text[at];
    }
    text.resize(kept);
    return text;
}

bool is_utf8(std::string_view text) {
    while (!text.empty()) {
        const std::size_t length = character_length(text);
        if (length == 0) return false;
        text.remove_prefix(length);
    }
    return true;
}

std::string printable(std::string_view text, std::size_t limit) {
    std::string shown;
    while (!text.empty() && shown.size() < limit) {
        std::size_t length = character_length(text);
        const unsigned lead = byte_at(text, 0);
        if (length == 0 || lead < 0x20 || lead == 0x7F || (lead == 0xC2 && byte_at(text, 1) < 0xA0)) {
            shown += fmt::format("\\x{:02x}", lead);
            length = 1;
        } else {
            shown += text.substr(0, length);
        }
        text.remove_prefix(length);
    }
    return text.empty() ? shown : shown + "...";
}

std::string in_quotes(std::string_view text) { return "'" + printable(text, 80) + "'"; }

std::string lower_case(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower)
        letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter + ('a' - 'A')) : letter;
    return lower;
}

std::string_view trim(std::string_view text) {
    constexpr std::string_view kSpaces = " \t\n\r\f\v";
    text.remove_prefix(std::min(text.find_first_not_of(kSpaces), text.size()));
    return text.substr(0, text.find_last_not_of(kSpaces) + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> pieces;
    for (std::size_t start = 0, end = 0; end != std::string_view::npos; start = end + 1) {
        end = text.find(separator, start);
        pieces.push_back(text.substr(start, end - start));
    }
    return pieces;
}

std::string_view take_line(std::string_view& text) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
}

std::optional<double> parse_number(std::string_view text) {
    text = trim(text);
    if (text.starts_with('+')) text.remove_prefix(1);
    double value = 0;
    const char* const last = std::to_address(text.end());
    const auto [end, problem] = std::from_chars(std::to_address(text.begin()), last, value);
    if (problem != std::errc() || end != last) return std::nullopt;
    return value;
}

std::optional<bool> parse_bool(std::string_view text) {
    const std::string word = lower_case(trim(text));
    if (word == "true" || word == "on" || word == "yes" || parse_number(word) == 1) return true;
    if (word == "false" || word == "off" || word == "no" || parse_number(word) == 0) return false;
    return std::nullopt;
}

std::string number_text(float value) { return fmt::format("{}", value); }

std::string suggest(std::string_view wrong, std::span<const std::string_view> names) {
    constexpr std::size_t kMostGuesses = 4;
    const std::string typed = lower_case(wrong.substr(0, 64));
    std::size_t nearest = SIZE_MAX;
    std::vector<std::string_view> best;
    for (const std::string_view name : names) {
        const std::optional<std::size_t> distance = remoteness(typed, lower_case(name));
        if (!distance || *distance > nearest) continue;
        if (std::exchange(nearest, *distance) != *distance) best.clear();
        // "env/1/attack" stands for every envelope's.
        const auto unnumbered = [](std::string_view text) {
            std::string letters(text);
            std::erase_if(letters, [](char letter) { return letter >= '0' && letter <= '9'; });
            return letters;
        };
        if (best.size() < kMostGuesses && std::ranges::count(best, unnumbered(name), unnumbered) == 0)
            best.push_back(name);
    }
    std::string text;
    for (std::size_t index = 0; index < best.size(); ++index)
        text += (index == 0 ? "; did you mean " : index + 1 == best.size() ? " or " : ", ") + in_quotes(best[index]);
    return best.empty() ? "" : text + "?";
}

std::string suggest(std::string_view wrong, std::span<const std::string> names) {
    return suggest(wrong, std::vector<std::string_view>(names.begin(), names.end()));
}

std::string listed(std::span<const std::string_view> names) { return fmt::format("{}", fmt::join(names, ", ")); }

}  // namespace rumore
