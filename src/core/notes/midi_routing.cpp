#include "core/notes/midi_routing.h"

#include <algorithm>
#include <cmath>

namespace rumore {

MidiRouting::MidiRouting() {
    for (int part = 1; part < kParts; ++part) inputs[part].enabled = false;
    bend_ranges.fill(-1);
}

std::optional<MidiRouting::Route> MidiRouting::route(int part, int channel) const {
    const event::PartInput& input = inputs[part];
    const Route plain{static_cast<std::uint8_t>(channel), bend_ranges[channel]};
    if (channel == kWholePart) return plain;
    if (!input.enabled) return std::nullopt;
    if (!input.mpe) return input.channel == 0 || input.channel == channel ? std::optional(plain) : std::nullopt;

    const Route master{kWholePart, plain.bend_range};
    // Until a controller says how large the zones are, the part's own zone has every channel.
    const int upper = input.channel == 16 && !zones.configured ? 15 : zones.upper.members;
    if (input.channel != 16 && zones.lower.members > 0 && channel <= 1 + zones.lower.members)
        return channel == 1 ? master : Route{plain.channel, zones.lower.bend_range};
    if ((input.channel == 16 || input.channel == 0) && upper > 0 && channel >= 16 - upper)
        return channel == 16 ? master : Route{plain.channel, zones.upper.bend_range};
    return input.channel == 0 ? std::optional(plain) : std::nullopt;
}

PartSet MidiRouting::listeners(int channel) const {
    PartSet parts;
    for (int part = 0; part < kParts; ++part) parts[part] = route(part, channel).has_value();
    return parts;
}

void MidiRouting::set_bend_range(int channel, float semitones) {
    bool member = false;
    for (int part = 0; part < kParts; ++part) {
        const event::PartInput& input = inputs[part];
        const std::optional<Route> heard = route(part, channel);
        if (!heard || !input.mpe || heard->channel == kWholePart) continue;
        const bool lower = input.channel != 16 && channel <= 1 + zones.lower.members;
        if (!lower && input.channel != 16 && channel < 16 - zones.upper.members) continue;
        (lower ? zones.lower : zones.upper).bend_range = semitones;
        member = true;
    }
    if (!member) bend_ranges[channel] = semitones;
}

void MidiRouting::configure_zone(int master, int members) {
    if (master != 1 && master != 16) return;
    Zone& zone = master == 1 ? zones.lower : zones.upper;
    Zone& other = master == 1 ? zones.upper : zones.lower;
    zone = {std::min(members, 15)};
    other.members = zones.configured ? std::clamp(14 - zone.members, 0, other.members) : 0;
    if (zone.members == 0 && !zones.configured) other = {master == 1 ? 0 : 15};
    zones.configured |= zone.members > 0;
    bend_ranges[master] = -1;
    for (event::PartInput& input : inputs) {
        if (!input.enabled || (input.channel != 0 && input.channel != master)) continue;
        input.mpe = zone.members > 0 || (input.channel == 0 && zones.configured && other.members > 0);
    }
    // With both zones off, turning `mpe` on by hand works as it did at first.
    if (zones.lower.members == 0 && zones.upper.members == 0) {
        zones.lower = {15};
        zones.configured = false;
    }
}

std::optional<event::NoteOn> admit(const event::PartInput& input, event::NoteOn note) {
    const float key = std::round(note.key);
    if (!input.enabled || key < input.key_low || key > input.key_high) return std::nullopt;
    note.transpose = input.transpose;
    return note;
}

}  // namespace rumore
