#include "core/engine/kit_planner.h"

#include <numeric>

namespace rumore {
namespace {

/// Most of a zone's memory is room for voices. Only this many of a kit's zones have room for all of the engine's.
constexpr std::ptrdiff_t kMostLargeZones = 8;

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
    for (Entry& entry : entries_) entry.large = false;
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

ModuleSet KitPlanner::for_edit(const event::SetZoneParameter& change, std::uint64_t frame) {
    entries_.resize(std::max<std::size_t>(entries_.size(), change.zone + 1));
    return without_effects(entries_[change.zone].modules.for_edit(change.index, change.value, frame));
}

/// The zones that span the most keys are the likeliest to be played in chords, so they become the large ones.
std::vector<Builder::ZoneOrder> KitPlanner::plan(int first, std::span<const Zone> zones, std::uint64_t frame,
                                                 SoundShelf& shelf) {
    std::vector<std::size_t> widest(zones.size());
    std::iota(widest.begin(), widest.end(), 0);
    std::ranges::stable_sort(widest, {},
                             [&](std::size_t index) { return zones[index].keys.low - zones[index].keys.high; });
    widest.resize(
        std::min<std::size_t>(widest.size(), kMostLargeZones - std::ranges::count_if(entries_, &Entry::large)));
    for (const std::size_t index : widest) entries_[first + index].large = true;

    std::vector<Builder::ZoneOrder> orders;
    for (const Zone& zone : zones) {
        Entry& entry = entries_[first + orders.size()];
        orders.push_back({.settings = zone.constrained(),
                          .values = zone.patch.values,
                          .modules = without_effects(entry.modules.for_load(zone.patch.values, frame)),
                          .sounds = shelf.slots_for(zone.patch.sounds),
                          .large = entry.large});
    }
    return orders;
}

}  // namespace rumore
