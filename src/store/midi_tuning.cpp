#include "store/midi_tuning.h"

#include "core/notes/midi_bytes.h"
#include "rumore/events.h"

namespace rumore {
namespace {

using Data = std::span<const std::uint8_t>;
using Pitches = std::map<int, float>;

Data after(Data data, std::size_t count) { return data.subspan(std::min(count, data.size())); }

/// A key, and 14 bits of the semitone above it. All bits set means "leave it".
void read_pitch(int key, Data data, Pitches& pitches) {
    const int fraction = data[1] * 128 + data[2];
    if (data[0] != 127 || fraction != 16383)
        pitches[key] = static_cast<float>(data[0]) + static_cast<float>(fraction) / 16384;
}

void read_all_keys(Data data, Pitches& pitches) {
    for (int key = 0; key < kKeys && data.size() >= 3; ++key, data = after(data, 3)) read_pitch(key, data, pitches);
}

void read_some_keys(Data data, Pitches& pitches) {
    for (; data.size() >= 4; data = after(data, 4)) read_pitch(data[0], after(data, 1), pitches);
}

/// An offset for each of the twelve notes, of `width` bytes.
void read_octave(Data data, std::size_t width, Pitches& pitches) {
    for (int key = 0; key < kKeys && data.size() >= 12 * width; ++key) {
        const Data entry = data.subspan(static_cast<std::size_t>(key % 12) * width, width);
        pitches[key] = static_cast<float>(key) + midi::scale_offset(entry);
    }
}

}  // namespace

std::map<int, float> read_tuning_message(std::span<const std::uint8_t> sysex) {
    Pitches pitches;
    if (sysex.size() < 7 || (sysex[1] != 0x7E && sysex[1] != 0x7F) || sysex[3] != 0x08) return pitches;
    // What is skipped: bank and program numbers, a 16-letter name, a count, or a channel mask.
    const Data data = sysex.subspan(5, sysex.size() - 6);
    switch (sysex[4]) {
    case 0x01: read_all_keys(after(data, 17), pitches); break;
    case 0x04: read_all_keys(after(data, 18), pitches); break;
    case 0x02: read_some_keys(after(data, 2), pitches); break;
    case 0x07: read_some_keys(after(data, 3), pitches); break;
    case 0x05: read_octave(after(data, 18), 1, pitches); break;
    case 0x06: read_octave(after(data, 18), 2, pitches); break;
    case 0x08: read_octave(after(data, 3), 1, pitches); break;
    case 0x09: read_octave(after(data, 3), 2, pitches); break;
    default: break;
    }
    return pitches;
}

}  // namespace rumore
