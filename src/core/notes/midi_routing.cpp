#include "core/notes/midi_routing.h"

#include <algorithm>
#include <cmath>

namespace rumore {

MidiRouting::MidiRouting() {
    for (int part = 1; part < kParts; ++part) inputs[part].enabled = false;
}

std::optional<MidiRouting::Route> MidiRouting::route(int part, int channel) const {
    const event::PartInput& input = inputs[part];
    const MidiLayout::Zones& zones = layout.zones;
    const Route plain{layout.bend_ranges[channel], 0, channel == kWholePart || input.channel != 0};
    if (channel == kWholePart) return plain;
    if (!input.enabled) return std::nullopt;
    if (!input.mpe) return input.channel == 0 || input.channel == channel ? std::optional(plain) : std::nullopt;

    const auto in_zone = [&](std::uint8_t manager, int members, float bend_range) {
        if (channel != manager) return Route{bend_range, manager};
        return Route{plain.bend_range, manager, input.channel != 0 || members == 15};
    };
    // Until a controller says how large the zones are, the part's own zone has every channel.
    const int upper = input.channel == 16 && !zones.configured ? 15 : zones.upper.members;
    if (input.channel != 16 && zones.lower.members > 0 && channel <= 1 + zones.lower.members)
        return in_zone(1, zones.lower.members, zones.lower.bend_range);
    if ((input.channel == 16 || input.channel == 0) && upper > 0 && channel >= 16 - upper)
        return in_zone(16, upper, zones.upper.bend_range);
    return input.channel == 0 ? std::optional(plain) : std::nullopt;
}

PartSet MidiRouting::listeners(int channel) const {
    PartSet parts;
    for (int part = 0; part < kParts; ++part) parts[part] = route(part, channel).has_value();
    return parts;
}

void MidiRouting::apply(const MidiMessage& message) {
    if (message.kind == MidiMessage::Kind::BendRange) change_bend_range(message);
    if (message.kind == MidiMessage::Kind::MpeZone) configure_zone(message.channel, message.number);
    if (message.kind == MidiMessage::Kind::ResetMaster) layout.bend_ranges = MidiLayout().bend_ranges;
}

/// RPN 0. On a member channel it sets the whole zone's. Its lower byte counts cents, and wraps at 100.
void MidiRouting::change_bend_range(const MidiMessage& message) {
    constexpr long kUsualCents = 200;
    float* range = &layout.bend_ranges[message.channel];
    for (int part = 0; part < kParts; ++part) {
        const std::optional<Route> heard = route(part, message.channel);
        if (heard && heard->manager != 0 && heard->manager != message.channel)
            range = &(heard->manager == 1 ? layout.zones.lower : layout.zones.upper).bend_range;
    }
    long cents = *range < 0 ? kUsualCents : std::lround(100 * *range);
    if (message.entry == MidiMessage::Entry::Msb) cents = 100L * message.data;
    if (message.entry == MidiMessage::Entry::Lsb) cents = cents / 100 * 100 + std::min<long>(message.data, 99);
    *range = std::clamp(static_cast<float>(cents + message.step()) / 100, 0.0F, MidiLayout::kWidestBend);
}

/// RPN 6, on channel 1 or 16. It turns `mpe` on or off for the parts that listen there.
void MidiRouting::configure_zone(int manager, int members) {
    if (manager != 1 && manager != 16) return;
    MidiLayout::Zones& zones = layout.zones;
    MidiLayout::Zone& zone = manager == 1 ? zones.lower : zones.upper;
    MidiLayout::Zone& other = manager == 1 ? zones.upper : zones.lower;
    zone = {std::min(members, 15)};
    other.members = zones.configured ? std::clamp(14 - zone.members, 0, other.members) : 0;
    if (zone.members == 0 && !zones.configured) other = {manager == 1 ? 0 : 15};
    zones.configured |= zone.members > 0;
    layout.bend_ranges[manager] = -1;
    for (event::PartInput& input : inputs) {
        if (!input.enabled || (input.channel != 0 && input.channel != manager)) continue;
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
