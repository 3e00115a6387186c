#include "store/song.h"

#include <algorithm>
#include <map>

#include "core/notes/midi_sysex.h"

namespace rumore {
namespace {

using SongEntry = Score::Entry;

auto first_note(Score& score) {
    return std::ranges::find_if(score.entries,
                                [&](const SongEntry& entry) { return SongEvent(score, entry).key_down(); });
}

/// Many songs end with a reset, which would cut off the last notes and leave nothing of their tails.
void drop_closing_resets(Score& score) {
    auto after_notes = score.entries.end();
    while (after_notes != score.entries.begin() && !SongEvent(score, after_notes[-1]).key_down()) --after_notes;
    const auto is_reset = [&](const SongEntry& entry) { return SongEvent(score, entry).reset; };
    score.entries.erase(std::remove_if(after_notes, score.entries.end(), is_reset), score.entries.end());
}

/// The tracks of a file have no order among them. On one tick at the start, a reset in a later track must not undo
/// the programs of an earlier one.
void put_resetting_tracks_first(const Score& score, std::span<SongEntry> tick) {
    std::vector<std::uint16_t> tracks;
    for (const SongEntry& entry : tick) {
        if (SongEvent(score, entry).reset && std::ranges::count(tracks, entry.track) == 0)
            tracks.push_back(entry.track);
    }
    std::ranges::stable_partition(
        tick, [&](const SongEntry& entry) { return entry.text || std::ranges::count(tracks, entry.track) > 0; });
}

/// A note plays the program that is chosen on its own tick, wherever the file has it. Nothing moves past a reset.
void put_programs_first(const Score& score, std::span<SongEntry> tick) {
    const auto chooses_sound = [&](const SongEntry& entry) {
        const SongEvent event(score, entry);
        return entry.text || event.drums || event.status == midi::kProgram ||
               (event.status == midi::kControl && event.number % midi::kLsb == 0 && event.number <= midi::kLsb);
    };
    for (auto from = tick.begin(); from != tick.end();) {
        const auto reset =
            std::find_if(from, tick.end(), [&](const SongEntry& entry) { return SongEvent(score, entry).reset; });
        std::stable_partition(from, reset, chooses_sound);
        from = reset == tick.end() ? reset : reset + 1;
    }
}

/// Where a key is struck again just before its last note ends, that note's release would end the new one at once.
/// It is left out if the file has a later release for the new note, so that nothing can hang.
void drop_releases_of_replaced_notes(Score& score) {
    constexpr double kOverlapSeconds = 0.1;
    struct Key {
        int depth = 0;
        double struck = 0;
        std::vector<SongEntry*> early_releases;
    };
    std::map<std::pair<int, int>, Key> keys;
    for (SongEntry& entry : score.entries) {
        const SongEvent event(score, entry);
        if (!event.key_down() && !event.key_up()) continue;
        Key& key = keys[{event.channel, event.number}];
        if (event.key_down()) {
            ++key.depth;
            key.struck = entry.time;
        } else if (key.depth > 1 && entry.time - key.struck <= kOverlapSeconds) {
            --key.depth;
            key.early_releases.push_back(&entry);
        } else {
            for (SongEntry* early : key.early_releases) early->size = 0;
            key = {};
        }
    }
    std::erase_if(score.entries, [](const SongEntry& entry) { return entry.size == 0; });
}

}  // namespace

SongEvent::SongEvent(const Score& score, const Score::Entry& entry) {
    const std::span<const std::uint8_t> bytes = score.midi(entry);
    if (bytes.size() < 2 || bytes[0] < midi::kNoteOff) return;
    if (bytes[0] < midi::kSysex) {
        status = bytes[0] & 0xF0;
        channel = (bytes[0] & 0x0F) + 1;
        number = bytes[1];
        value = bytes.size() > 2 ? bytes[2] : 0;
        return;
    }
    MidiMessages decoded;
    if (bytes[0] == midi::kSysex && bytes.back() == midi::kSysexEnd) decode_sysex(bytes, decoded);
    for (const MidiMessage& message : decoded) {
        reset |= message.kind == MidiMessage::Kind::ResetParts;
        if (message.kind != MidiMessage::Kind::DrumChannel) continue;
        channel = message.channel;
        drums = message.number != 0;
    }
}

void arrange_song(Score& score) {
    if (!score.from_midi_file()) return;
    merge_ports(score);
    drop_closing_resets(score);
    const auto first = first_note(score);
    const double start = first == score.entries.end() ? 0 : first->time;
    for (auto from = score.entries.begin(); from != score.entries.end();) {
        const auto to = std::ranges::upper_bound(from, score.entries.end(), from->time, {}, &SongEntry::time);
        if (from->time <= start) put_resetting_tracks_first(score, {from, to});
        put_programs_first(score, {from, to});
        from = to;
    }
    drop_releases_of_replaced_notes(score);
}

void add_lead_in(Score& score, double seconds) {
    if (!score.from_midi_file()) return;
    const auto first = first_note(score);
    // The tempo map keeps its place among the notes.
    for (auto entry = score.entries.begin(); entry != score.entries.end(); ++entry)
        entry->time += entry >= first || entry->text ? seconds : 0;
    std::ranges::stable_sort(score.entries, {}, &SongEntry::time);
}

}  // namespace rumore
