#pragma once

#include "core/engine/builder.h"
#include "core/engine/module_planner.h"
#include "rumore/patch.h"

namespace rumore {

/// Knows which zones one part has been sent, and so what a load or an edit must build for them, and how large.
class KitPlanner {
public:
    /// These two throw std::invalid_argument for too many zones, or one that is a kit or lacks values.
    std::vector<Builder::ZoneOrder> for_load(std::span<const Zone> zones, std::uint64_t frame, SoundShelf& shelf);
    std::vector<Builder::ZoneOrder> for_replacement(ZoneSpan span, std::span<const Zone> zones, std::uint64_t frame,
                                                    SoundShelf& shelf);

    /// It has no modules if the zone has all that it needs.
    Builder::Order for_edit(const event::SetZoneParameter& change, std::uint64_t frame);

private:
    struct Entry {
        ModulePlanner modules;
        int most_slots = Builder::kAllSlots;
        int shares = 0;  ///< What it took to make the zone large, or 0 if it is small.
    };

    std::vector<Builder::ZoneOrder> plan(int first, std::span<const Zone> zones, std::uint64_t frame,
                                         SoundShelf& shelf);

    /// It may run on past the last zone, since an edit can be sent before the load that it follows.
    std::vector<Entry> entries_;
    int count_ = 0;
};

}  // namespace rumore
