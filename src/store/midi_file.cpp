// Reads a Standard MIDI File as leniently as players do: a damaged track plays as far as it can be read.
#include <algorithm>
#include <map>

#include "core/notes/midi_bytes.h"
#include "store/score.h"
#include "support/error.h"
#include "support/log.h"

namespace rumore {
namespace {

/// Reading past the end gives zeros.
struct Cursor {
    std::string_view rest;

    std::string_view take(std::size_t count) {
        const std::string_view taken = rest.substr(0, count);
        rest.remove_prefix(taken.size());
        return taken;
    }

    std::uint32_t number(std::size_t size) {
        std::uint32_t value = 0;
        for (const char byte : take(size)) value = value << 8 | static_cast<std::uint8_t>(byte);
        return value;
    }

    std::uint32_t variable_length() {
        std::uint32_t value = 0;
        for (std::uint32_t byte = 0x80, count = 0; byte >= 0x80 && count < 4; ++count) {
            byte = number(1);
            value = value << 7 | (byte & 0x7F);
        }
        return value;
    }
};

struct TempoChange {
    double tick;
    double seconds_a_beat;
};

/// Until all tracks are read, the entries' times are in ticks.
class Reader {
public:
    explicit Reader(Score& score) : score_(score) {}

    /// Returns the tick at which the track ends.
    double read_track(Cursor track, double tick) {
        std::uint8_t running = 0;
        port_ = 0;
        ++track_;
        while (!track.rest.empty()) {
            const std::uint32_t delta = track.variable_length();
            if (track.rest.empty()) break;
            tick += delta;
            const bool has_status = static_cast<std::uint8_t>(track.rest[0]) >= 0x80;
            const auto status = has_status ? static_cast<std::uint8_t>(track.number(1)) : running;
            if (status == 0xFF) {
                const std::uint32_t kind = track.number(1);
                Cursor data{track.take(track.variable_length())};
                if (kind == 0x2F) break;
                if (kind == 0x21) port_ = static_cast<std::uint8_t>(data.number(1));
                if (kind == 0x51 && data.rest.size() >= 3)
                    tempos_.push_back({tick, std::max(data.number(3), 1U) * 1e-6});
            } else if (status == midi::kSysex || status == midi::kSysexEnd) {
                const std::string_view data = track.take(track.variable_length());
                if (data.size() < midi::kLongestSysex) add(tick, status == midi::kSysex ? "\xF0" : "", data);
            } else if (status == 0) {
                track.take(1);
            } else {
                const std::string_view data = track.take(static_cast<std::size_t>(midi::data_length(status)));
                if (status >= midi::kSysex || std::ssize(data) < midi::data_length(status)) continue;
                running = status;
                channels_[port_] |= 1U << (status & 0x0F);
                add(tick, std::string(1, static_cast<char>(status)), data);
            }
        }
        return tick;
    }

    void reset_tempo(double tick) { tempos_.push_back({tick, 0.5}); }

    /// Releases the keys and pedals that the file leaves down.
    void finish(double tick) {
        for (const auto& [port, channels] : channels_) {
            port_ = port;
            for (unsigned channel = 0; channel < 16; ++channel) {
                if ((channels >> channel & 1U) == 0) continue;
                add(tick, std::string(1, static_cast<char>(midi::kControl + channel)),
                    std::string{midi::kSustain, 0, midi::kSostenuto, 0, midi::kAllNotesOff, 0});
            }
        }
    }

    void convert_times(std::uint32_t division) {
        std::ranges::stable_sort(tempos_, {}, &TempoChange::tick);
        if (division < 0x8000 && !score_.entries.empty()) add_tempo_map(division);
        // A tempo is in place before the notes that fall on its tick.
        std::ranges::stable_sort(score_.entries, {},
                                 [](const Score::Entry& entry) { return std::pair(entry.time, !entry.text); });
        double seconds_a_tick = 0.5 / division;
        if (division >= 0x8000) {
            const std::uint32_t frames = 256 - (division >> 8);
            seconds_a_tick = 1 / ((frames == 29 ? 30000.0 / 1001 : frames) * std::max(division & 0xFF, 1U));
            tempos_.clear();
        }
        double tick = 0;
        double seconds = 0;
        auto next = tempos_.begin();
        for (Score::Entry& entry : score_.entries) {
            for (; next != tempos_.end() && next->tick <= entry.time; ++next) {
                seconds += (next->tick - tick) * seconds_a_tick;
                tick = next->tick;
                seconds_a_tick = next->seconds_a_beat / division;
            }
            entry.time = seconds + (entry.time - tick) * seconds_a_tick;
            if (entry.time > Score::kLongestSeconds) throw Error("it lasts longer than the limit of a week");
        }
    }

private:
    /// Whatever is synced follows the file's tempo and its beats. A file starts at 120 bpm unless it says otherwise.
    void add_tempo_map(std::uint32_t division) {
        if (tempos_.empty() || tempos_.front().tick > 0) tempos_.insert(tempos_.begin(), {0, 0.5});
        for (const auto& [tick, seconds_a_beat] : tempos_) {
            add(tick, "/master/tempo ", fmt::format("{:.4f}", 60 / seconds_a_beat), true);
            add(tick, "/master/beat ", fmt::format("{:.6f}", tick / division), true);
        }
    }

    void add(double tick, std::string_view status, std::string_view data, bool text = false) {
        const auto start = static_cast<std::uint32_t>(score_.bytes.size());
        score_.bytes.append(status).append(data);
        if (score_.bytes.size() > start)
            score_.entries.push_back(
                {tick, start, static_cast<std::uint32_t>(score_.bytes.size()) - start, 0, text, port_, track_});
    }

    Score& score_;
    std::vector<TempoChange> tempos_;
    std::map<std::uint8_t, unsigned> channels_;  ///< By port, a bit for each that is used.
    std::uint8_t port_ = 0;
    std::uint16_t track_ = 0;
};

/// A RIFF wrapper or a MacBinary header may come first.
std::size_t find_header(std::string_view bytes) { return bytes.substr(0, 256).find(std::string_view("MThd\0\0", 6)); }

}  // namespace

bool is_midi_file(std::string_view bytes) { return find_header(bytes) != std::string_view::npos; }

void read_midi_file(std::string_view bytes, Score& score) {
    Cursor file{bytes.substr(find_header(bytes) + 4)};
    Cursor header{file.take(file.number(4))};
    if (header.rest.size() < 6) throw Error("the MIDI header is cut short");
    const std::uint32_t type = header.number(2);
    header.take(2);  // the count of tracks is often wrong
    const std::uint32_t division = header.number(2);
    if (type > 2) throw Error("MIDI files of type {} do not exist", type);
    if (division == 0) throw Error("the MIDI header gives 0 ticks to a beat");

    Reader reader(score);
    double end = 0;
    // Searching for each track steps over padding, other chunks' remains and wrong lengths.
    while (file.rest.size() >= 8) {
        if (!file.rest.starts_with("MTrk")) {
            Cursor other = file;
            other.take(4);
            other.take(other.number(4));
            file.take(other.rest.starts_with("MTrk") ? file.rest.size() - other.rest.size() : file.rest.find("MTrk"));
            continue;
        }
        file.take(4);
        const std::uint32_t length = file.number(4);
        const Cursor track{file.take(length)};
        if (track.rest.size() < length) log::warn("{}: a track is cut short, and plays as far as it goes", score.name);
        // In type 2 each track is a piece of its own.
        if (type == 2) reader.reset_tempo(end);
        end = std::max(end, reader.read_track(track, type == 2 ? end : 0));
    }
    reader.finish(end);
    reader.convert_times(division);
}

}  // namespace rumore
