#include "session/midi_zones.h"

#include <algorithm>

namespace rumore {

std::optional<MidiZones::Hearing> MidiZones::hearing(const PartScene& part, int channel) const {
    if (part[Setup::Enabled] == 0) return std::nullopt;
    const auto listens_to = static_cast<int>(part[Setup::Channel]);
    const auto own = static_cast<std::uint8_t>(channel);
    if (part[Setup::Mpe] == 0) {
        return listens_to == 0 || listens_to == channel ? std::optional(Hearing{own, ranges_[own]}) : std::nullopt;
    }
    // Until a controller says how large the zones are, the part's own zone has every channel.
    const int upper = listens_to == 16 && !configured_ ? 15 : upper_.members;
    if (listens_to != 16 && lower_.members > 0 && channel <= 1 + lower_.members) {
        return channel == 1 ? Hearing{kWholePart, ranges_[own]} : Hearing{own, lower_.bend_range};
    }
    if ((listens_to == 16 || listens_to == 0) && upper > 0 && channel >= 16 - upper) {
        return channel == 16 ? Hearing{kWholePart, ranges_[own]} : Hearing{own, upper_.bend_range};
    }
    return listens_to == 0 ? std::optional(Hearing{own, ranges_[own]}) : std::nullopt;
}

void MidiZones::set_bend_range(int channel, float semitones, std::uint64_t frame) {
    bool member = false;
    for_each_listener(channel, [&](int part, Hearing heard) {
        const PartScene& setup = rack_.scene().parts[part];
        if (setup[Setup::Mpe] == 0 || heard.channel == kWholePart) return;
        const bool lower = setup[Setup::Channel] != 16 && channel <= 1 + lower_.members;
        if (!lower && setup[Setup::Channel] != 16 && channel < 16 - upper_.members) return;
        (lower ? lower_ : upper_).bend_range = semitones;
        member = true;
    });
    if (!member) ranges_[channel] = semitones;
    for (int each = 1; each <= 16; ++each) {
        for_each_listener(each, [&](int part, Hearing heard) {
            rack_.send(part, event::ChannelControl{event::Control::BendRange, heard.bend_range, heard.channel}, frame);
        });
    }
}

void MidiZones::configure(int master, int members, std::uint64_t frame) {
    if (master != 1 && master != 16) return;
    Zone& zone = master == 1 ? lower_ : upper_;
    Zone& other = master == 1 ? upper_ : lower_;
    zone = {std::min(members, 15)};
    other.members = configured_ ? std::clamp(14 - zone.members, 0, other.members) : 0;
    if (zone.members == 0 && !configured_) other = {master == 1 ? 0 : 15};
    configured_ |= zone.members > 0;
    ranges_[master] = -1;
    for (int part = 0; part < kParts; ++part) {
        const PartScene& setup = rack_.scene().parts[part];
        const auto listens_to = static_cast<int>(setup[Setup::Channel]);
        if (setup[Setup::Enabled] == 0 || (listens_to != 0 && listens_to != master)) continue;
        const bool on = zone.members > 0 || (listens_to == 0 && configured_ && other.members > 0);
        rack_.set(ValueId::of(part, Setup::Mpe), on ? 1 : 0, {frame});
    }
    // With both zones off, turning `mpe` on by hand works as it did at first.
    if (lower_.members == 0 && upper_.members == 0) {
        lower_ = {15};
        configured_ = false;
    }
}

}  // namespace rumore
