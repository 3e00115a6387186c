#include "core/engine/kit_planner.h"

#include <numeric>

namespace rumore {
namespace {

// Most of a zone's memory is room for voices, so only some zones are large enough for all of the engine's. These rules
// make all the zones of a small kit large, and keep a kit of forty within 20 MB on up to eight lanes.
constexpr int kZonesInSmallKit = 8;

/// A pulsar's lists of pulsarets take five times as much memory as the rest of a voice.
bool has_pulsar(ModuleSet modules) {
    constexpr auto kPulsar = std::ranges::find(kSourceNames, "pulsar") - kSourceNames.begin();
    return modules[kPulsar];
}

/// The memory that a kit has for making zones large, and what one takes of it.
int shares_for(int zones) { return std::max(8, 58 - zones * 5 / 4); }
int shares_to_enlarge(ModuleSet modules) { return has_pulsar(modules) ? 6 : 1; }

int small_zone_slots(ModuleSet modules, int zones) { return has_pulsar(modules) && zones > 24 ? 8 : 16; }

void check_zones(std::span<const Zone> zones, std::ptrdiff_t others) {
    if (others + std::ssize(zones) > kMostZones)
        throw std::invalid_argument("a kit has up to " + std::to_string(kMostZones) + " zones");
    for (const Zone& zone : zones) {
        if (!zone.patch.zones.empty()) throw std::invalid_argument("kits do not nest");
        if (zone.patch.values.size() != parameters().size())
            throw std::invalid_argument("a zone's patch lacks some of its values");
    }
}

ModuleSet without_effects(ModuleSet modules) {
    for (std::size_t effect = 0; effect < kEffectNames.size(); ++effect) modules.reset(kSourceNames.size() + effect);
    return modules;
}

}  // namespace

std::vector<Builder::ZoneOrder> KitPlanner::for_load(std::span<const Zone> zones, std::uint64_t frame,
                                                     SoundShelf& shelf) {
    check_zones(zones, 0);
    count_ = static_cast<int>(zones.size());
    entries_.resize(std::max(entries_.size(), zones.size()));
    for (Entry& entry : entries_) entry.shares = 0;
    return plan(0, zones, frame, shelf);
}

std::vector<Builder::ZoneOrder> KitPlanner::for_replacement(ZoneSpan span, std::span<const Zone> zones,
                                                            std::uint64_t frame, SoundShelf& shelf) {
    if (span.first < 0 || span.count < 0 || span.first > count_ || span.count > count_ - span.first)
        throw std::invalid_argument("the kit has " + std::to_string(count_) + " zones");
    check_zones(zones, count_ - span.count);
    const auto first = entries_.begin() + span.first;
    entries_.insert(entries_.erase(first, first + span.count), zones.size(), Entry());
    count_ += static_cast<int>(zones.size()) - span.count;
    return plan(span.first, zones, frame, shelf);
}

Builder::Order KitPlanner::for_edit(const event::SetZoneParameter& change, std::uint64_t frame) {
    entries_.resize(std::max<std::size_t>(entries_.size(), change.zone + 1));
    Entry& entry = entries_[change.zone];
    return {.modules = without_effects(entry.modules.for_edit(change.index, change.value, frame)),
            .for_zone = change.zone,
            .most_slots = entry.most_slots};
}

/// The zones that span the most keys are the likeliest to be played in chords, so they become the large ones.
std::vector<Builder::ZoneOrder> KitPlanner::plan(int first, std::span<const Zone> zones, std::uint64_t frame,
                                                 SoundShelf& shelf) {
    std::vector<Builder::ZoneOrder> orders;
    for (const Zone& zone : zones) {
        ModulePlanner& planner = entries_[first + orders.size()].modules;
        orders.push_back({.settings = zone.constrained(),
                          .values = zone.patch.values,
                          .modules = without_effects(planner.for_load(zone.patch.values, frame)),
                          .sounds = shelf.slots_for(zone.patch.sounds)});
    }

    std::vector<std::size_t> widest(zones.size());
    std::iota(widest.begin(), widest.end(), 0);
    std::ranges::stable_sort(widest, {},
                             [&](std::size_t index) { return zones[index].keys.low - zones[index].keys.high; });
    int left = shares_for(count_);
    for (const Entry& entry : entries_) left -= entry.shares;
    for (const std::size_t index : widest) {
        const int shares = shares_to_enlarge(orders[index].modules);
        const bool pad = zones[index].keys.low == zones[index].keys.high && count_ > kZonesInSmallKit;
        Entry& entry = entries_[first + index];
        entry.shares = shares <= left && !pad ? shares : 0;
        left -= entry.shares;
        entry.most_slots = entry.shares > 0 ? Builder::kAllSlots : small_zone_slots(orders[index].modules, count_);
        orders[index].most_slots = entry.most_slots;
    }
    return orders;
}

}  // namespace rumore
