#include "core/notes/midi_sysex.h"

#include <algorithm>

#include "core/notes/controllers.h"
#include "core/notes/midi_bytes.h"

namespace rumore {
namespace {

using SysexBody = std::span<const std::uint8_t>;
using SysexKind = MidiMessage::Kind;

constexpr std::uint8_t kRoland = 0x41, kYamaha = 0x43, kNonRealTime = 0x7E, kRealTime = 0x7F;

void tune_note(unsigned channels, std::size_t note, double semitones, MidiMessages& decoded) {
    decoded.add({.kind = SysexKind::ScaleTuning,
                 .number = static_cast<std::uint16_t>(note),
                 .data = static_cast<std::uint16_t>(channels),
                 .value = semitones});
}

/// GS's "use for rhythm part" and XG's "part mode" lie at `place` in a part's block. Both are 0 for instruments.
void decode_drum_channel(int channel, std::size_t place, std::size_t start, SysexBody data, MidiMessages& decoded) {
    if (place < start || place >= start + data.size()) return;
    decoded.add({.kind = SysexKind::DrumChannel,
                 .channel = static_cast<std::uint8_t>(channel),
                 .number = static_cast<std::uint16_t>(data[place - start] != 0)});
}

/// The MIDI Tuning Standard's scale/octave message. One for all sixteen channels is the session's, which saves it.
void decode_scale_tuning(SysexBody data, std::size_t width, MidiMessages& decoded) {
    if (data.size() < 3 + 12 * width) return;
    const unsigned channels = (data[0] & 3U) << 14U | data[1] << 7U | data[2];
    for (std::size_t note = 0; note < 12 && channels != 0xFFFF; ++note)
        tune_note(channels, note, midi::scale_offset(data.subspan(3 + note * width, width)), decoded);
}

/// `body` is the kind, the device, two sub-ids and the data.
void decode_universal(SysexBody body, MidiMessages& decoded) {
    const int id = body[2] << 8 | body[3];
    const SysexBody data = body.subspan(4);
    if (body[0] == kNonRealTime && (id == 0x0901 || id == 0x0903)) add_reset(MidiStandard::Gm, decoded);
    if (id == 0x0808 || id == 0x0809) decode_scale_tuning(data, id == 0x0808 ? 1 : 2, decoded);
    if (body[0] != kRealTime || data.size() < 2) return;
    const int value = data[0] + 128 * data[1];
    // Most senders leave the lower byte at 0, so 127 in the upper is full volume already.
    if (id == 0x0401)
        decoded.add({.kind = SysexKind::MasterVolume, .value = volume_gain(static_cast<float>(value) / 128)});
    if (id == 0x0403) decoded.add({.kind = SysexKind::MasterFineTuning, .value = (value - 8192) / 8192.0});
    if (id == 0x0404) decoded.add({.kind = SysexKind::MasterCoarseTuning, .value = data[1] - 64.0});
}

/// GS and XG lay these out alike: four nibbles of tuning in tenths of a cent, the volume, and a transposition.
void decode_system_block(std::size_t start, SysexBody data, std::size_t transposition, MidiMessages& decoded) {
    const auto has = [&](std::size_t place) { return place >= start && place < start + data.size(); };
    if (has(0) && has(3)) {
        int tenths = 0;
        for (const std::uint8_t nibble : data.first(4)) tenths = tenths * 16 + nibble % 16;
        decoded.add({.kind = SysexKind::MasterFineTuning, .value = std::min(tenths - 1024, 1024) / 1000.0});
    }
    if (has(4)) decoded.add({.kind = SysexKind::MasterVolume, .value = volume_gain(data[4 - start])});
    if (has(transposition))
        decoded.add({.kind = SysexKind::MasterCoarseTuning, .value = data[transposition - start] - 64.0});
}

/// `address` has three bytes. The checksum is not tested, since files in the wild often have it wrong.
void decode_gs(SysexBody address, SysexBody data, MidiMessages& decoded) {
    const int block = address[0] << 8 | address[1];
    if ((block == 0x4000 || block == 0) && address[2] == 0x7F) return add_reset(MidiStandard::Gs, decoded);
    if (block == 0x4000) return decode_system_block(address[2], data, 5, decoded);
    if (block >> 4 != 0x401) return;
    // The drums' channel 10 has the first block.
    const int part = block % 16;
    const int channel = part == 0 ? 10 : part < 10 ? part : part + 1;
    decode_drum_channel(channel, 0x15, address[2], data, decoded);
    constexpr std::size_t kScale = 0x40;
    for (std::size_t index = 0; index < data.size(); ++index) {
        if (const std::size_t place = address[2] + index; place >= kScale && place < kScale + 12)
            tune_note(1U << (channel - 1), place - kScale, midi::scale_offset(data.subspan(index, 1)), decoded);
    }
}

void decode_xg(SysexBody address, SysexBody data, MidiMessages& decoded) {
    if (address[0] == 8 && address[1] < 16) decode_drum_channel(address[1] + 1, 7, address[2], data, decoded);
    if (address[0] != 0 || address[1] != 0) return;
    if (address[2] >= 0x7E) return add_reset(MidiStandard::Xg, decoded);
    decode_system_block(address[2], data, 6, decoded);
}

}  // namespace

void add_reset(MidiStandard standard, MidiMessages& decoded) {
    decoded.add({.kind = SysexKind::ResetParts, .number = static_cast<std::uint16_t>(standard)});
    decoded.add({.kind = SysexKind::ResetMaster});
}

bool decode_sysex(std::span<const std::uint8_t> sysex, MidiMessages& decoded) {
    const SysexBody body = sysex.subspan(1, sysex.size() - 2);
    if (body.size() >= 4 && body[0] >= kNonRealTime) decode_universal(body, decoded);
    if (body.size() >= 9 && body[0] == kRoland && body[2] == 0x42 && body[3] == 0x12)
        decode_gs(body.subspan(4, 3), body.subspan(7, body.size() - 8), decoded);
    if (body.size() >= 7 && body[0] == kYamaha && body[1] >> 4 == 1 && body[2] == 0x4C)
        decode_xg(body.subspan(3, 3), body.subspan(6), decoded);
    return !decoded.empty();
}

}  // namespace rumore
