#pragma once

#include <span>

#include "store/command.h"
#include "support/files.h"

namespace rumore {

/// Commands in order of time, from text or from a Standard MIDI File.
class Score {
public:
    /// A score of millions of events stays small, because each is only an offset into `bytes`.
    struct Entry {
        double time;
        std::uint32_t start;
        std::uint32_t size;
        std::uint32_t line;     ///< 0 in a MIDI file.
        bool text = true;       ///< Otherwise the bytes are MIDI.
        std::uint8_t port = 0;  ///< In a MIDI file, the output that the track has named.
        std::uint16_t track = 0;
    };

    static constexpr std::size_t kLargest = 64 * kMebibyte;
    static constexpr double kLongestSeconds = 7 * 24 * 3600;

    /// Throws an Error that gives `name` and the line. The name's extension says whether it has to be MIDI.
    static Score parse(std::string_view bytes, const std::string& name);
    static Score read(const Path& path) { return parse(read_file(path, kLargest), path); }

    [[nodiscard]] Command command(const Entry& entry) const;
    /// The bytes of an entry that is MIDI, and otherwise none.
    [[nodiscard]] std::span<const std::uint8_t> midi(const Entry& entry) const;
    [[nodiscard]] bool from_midi_file() const { return !entries.empty() && entries.front().line == 0; }
    /// "name: line 3"
    [[nodiscard]] std::string place(const Entry& entry) const;

    std::string name;
    std::string bytes;
    std::vector<Entry> entries;
};

bool is_midi_file(std::string_view bytes);
void read_midi_file(std::string_view bytes, Score& score);

/// A message as a line of a text score has it after the time. Throws an Error.
Command parse_command(std::string_view text);

}  // namespace rumore
