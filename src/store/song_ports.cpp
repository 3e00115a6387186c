// A song for several modules has sixteen channels for each, and we have sixteen parts in all.
#include <algorithm>
#include <map>

#include "store/song.h"
#include "support/log.h"

namespace rumore {
namespace {

struct PortChannel {
    bool played = false;
    int program = 0;     ///< At its first note.
    int target = 0;      ///< The channel that it moves to.
    bool guest = false;  ///< The target is another's, so only its notes go there.
};

/// By port, then channel.
using PortChannels = std::map<std::pair<int, int>, PortChannel>;

PortChannels played_channels(const Score& score) {
    PortChannels channels;
    for (const Score::Entry& entry : score.entries) {
        const SongEvent event(score, entry);
        if (event.status == 0) continue;
        PortChannel& channel = channels[{entry.port, event.channel}];
        if (event.status == midi::kProgram && !channel.played) channel.program = event.number;
        channel.played |= event.key_down();
    }
    std::erase_if(channels, [](const auto& entry) { return !entry.second.played; });
    return channels;
}

/// The first port keeps its channels, and all drums meet on channel 10. Returns how many instruments found no room.
int assign_targets(PortChannels& channels) {
    std::map<int, int> programs;  // of the targets that are taken
    for (auto& [place, channel] : channels) {
        const bool free = programs.emplace(place.second, channel.program).second;
        if (free || place.second == kDrumChannel) channel.target = place.second;
        channel.guest = !free && place.second == kDrumChannel;
    }
    programs.erase(kDrumChannel);
    int crowded = 0;
    for (auto& entry : channels) {
        PortChannel& channel = entry.second;
        for (int target = 1; target <= 16 && channel.target == 0; ++target) {
            if (target != kDrumChannel && programs.emplace(target, channel.program).second) channel.target = target;
        }
        if (channel.target != 0) continue;
        // Programs lie in families of eight.
        channel.target =
            std::ranges::min_element(programs, {}, [&](const auto& taken) {
                return std::pair(taken.second / 8 != channel.program / 8, std::abs(taken.second - channel.program));
            })->first;
        channel.guest = true;
        ++crowded;
    }
    return crowded;
}

/// XG's message for it will do for GS's too.
void write_drum_choice(Score& score, Score::Entry& entry, int channel, bool drums) {
    entry.start = static_cast<std::uint32_t>(score.bytes.size());
    score.bytes += "\xF0\x43\x10\x4C\x08";
    score.bytes += {static_cast<char>(channel - 1), 7, static_cast<char>(drums), '\xF7'};
    entry.size = static_cast<std::uint32_t>(score.bytes.size()) - entry.start;
}

/// Returns false if the entry has no place in the merged song.
bool move_to_target(Score& score, Score::Entry& entry, const PortChannels& channels) {
    const SongEvent event(score, entry);
    // A further port's resets and master settings would act on the first one's parts too.
    if (event.channel == 0) return entry.text || entry.port <= channels.begin()->first.first;
    const auto found = channels.find({entry.port, event.channel});
    if (found == channels.end()) return false;
    const PortChannel& channel = found->second;
    // The pedal comes along, because the file's last message, which lifts all keys, begins with it.
    const bool plays =
        event.key_down() || event.key_up() || (event.status == midi::kControl && event.number == midi::kSustain);
    if (channel.guest && !plays) return false;
    if (event.status != 0) score.bytes[entry.start] = static_cast<char>(event.status + channel.target - 1);
    if (event.drums && channel.target != event.channel) write_drum_choice(score, entry, channel.target, *event.drums);
    return true;
}

}  // namespace

void merge_ports(Score& score) {
    PortChannels channels = played_channels(score);
    if (channels.empty() || channels.begin()->first.first == channels.rbegin()->first.first) return;
    if (const int crowded = assign_targets(channels); crowded > 0)
        log::warn("{}: there are more channels than parts, so {} of them share a part with a similar instrument",
                  score.name, crowded);
    for (Score::Entry& entry : score.entries) {
        if (!move_to_target(score, entry, channels)) entry.size = 0;
    }
    std::erase_if(score.entries, [](const Score::Entry& entry) { return entry.size == 0; });
}

}  // namespace rumore
