#include "store/score.h"

#include <algorithm>

#include "support/error.h"
#include "support/text.h"

namespace rumore {
namespace {

std::string_view skip_spaces(std::string_view text) {
    for (text = trim(text); text.starts_with("\xC2\xA0");) text = trim(text.substr(2));
    return text;
}

/// In a note's name such as F#4, the sign starts no comment.
bool starts_with_sharp(std::string_view text) {
    const auto among = [](char letter, std::string_view set) { return set.find(letter) != std::string_view::npos; };
    return text.size() > 2 && among(text[0], "ABCDEFGabcdefg") && text[1] == '#' && among(text[2], "-0123456789");
}

std::string_view take_word(std::string_view& text) {
    text = skip_spaces(text);
    const std::string_view spaced = text.substr(0, text.find_first_of(" \t#", starts_with_sharp(text) ? 2 : 0));
    const std::string_view word = spaced.substr(0, spaced.find("\xC2\xA0"));
    text.remove_prefix(word.size());
    return word;
}

std::string take_quoted(std::string_view& text) {
    std::string word;
    for (std::size_t at = 1; at < text.size(); ++at) {
        if (text[at] == '"') {
            text.remove_prefix(at + 1);
            return word;
        }
        if (text.substr(at, 2) == "\\\"" || text.substr(at, 2) == "\\\\") ++at;
        word += text[at];
    }
    throw Error("a quote is never closed");
}

void read_text(std::string_view bytes, Score& score) {
    score.bytes = decode_text(bytes);
    std::uint32_t number = 0;
    try {
        for (std::string_view rest = score.bytes; !rest.empty();) {
            ++number;
            std::string_view line = take_line(rest);
            if (line.size() > kMebibyte) throw Error("longer than the limit of 1 MiB");
            const std::string_view word = take_word(line);
            if (word.empty()) continue;
            const auto time = parse_number(word);
            if (!time || !(*time >= 0) || *time > Score::kLongestSeconds)
                throw Error("expected a time in seconds, from 0 to a week, found {}", in_quotes(word));
            parse_command(line);
            score.entries.push_back({*time, static_cast<std::uint32_t>(line.data() - score.bytes.data()),
                                     static_cast<std::uint32_t>(line.size()), number});
        }
    } catch (const Error& error) {
        throw Error("line {}: {}", number, error.what());
    }
}

}  // namespace

Command parse_command(std::string_view text) {
    Command command{std::string(take_word(text)), {}};
    if (!command.address.starts_with('/'))
        throw Error("expected an address such as /note/on after the time, found {}", in_quotes(command.address));
    for (text = skip_spaces(text); !text.empty() && text[0] != '#'; text = skip_spaces(text)) {
        command.arguments.push_back(text[0] == '"' ? Argument(take_quoted(text))
                                                   : parse_argument(command.address, take_word(text)));
    }
    return command;
}

Score Score::parse(std::string_view bytes, const std::string& name) {
    Score score{name, {}, {}};
    const std::string ending = lower_case(Path(name).extension().string());
    within(name, [&] {
        if (is_midi_file(bytes)) return read_midi_file(bytes, score);
        if (ending == ".mid" || ending == ".midi" || ending == ".smf" || ending == ".kar")
            throw Error("not a MIDI file: it has no MThd header");
        read_text(bytes, score);
    });
    if (!std::ranges::is_sorted(score.entries, {}, &Entry::time))
        std::ranges::stable_sort(score.entries, {}, &Entry::time);
    return score;
}

Command Score::command(const Entry& entry) const {
    const std::string_view piece = std::string_view(bytes).substr(entry.start, entry.size);
    return entry.text ? parse_command(piece) : Command{"/midi", {Bytes(piece.begin(), piece.end())}};
}

std::span<const std::uint8_t> Score::midi(const Entry& entry) const {
    return {reinterpret_cast<const std::uint8_t*>(bytes.data()) + entry.start, entry.text ? 0 : entry.size};
}

std::string Score::place(const Entry& entry) const {
    return entry.line == 0 ? fmt::format("{}: at {:.3f} s", name, entry.time)
                           : fmt::format("{}: line {}", name, entry.line);
}

}  // namespace rumore
