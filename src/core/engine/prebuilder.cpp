#include "core/engine/prebuilder.h"

#include "core/dsp/hash.h"
#include "core/engine/kit_planner.h"

namespace rumore {

void Prebuilder::expect(std::span<const Patch* const> patches) {
    // Two scenes of sixteen parts have room for 256 zones between them.
    constexpr std::size_t kMostBanks = 2 * kParts + 256;
    std::vector<Entry> entries;
    std::size_t banks = 0;
    for (const Patch* patch : patches) {
        if (banks + 1 + patch->zones.size() > kMostBanks) continue;
        banks += 1 + patch->zones.size();
        Entry entry{{.values = patch->values,
                     .modules = modules_for(patch->values),
                     .sounds = shelf_.slots_for(patch->sounds),
                     .zones = KitPlanner().for_load(patch->zones, 0, shelf_)},
                    nullptr};
        entry.built = take(entry.order);
        entries.push_back(std::move(entry));
    }
    entries_ = std::move(entries);
}

bool Prebuilder::advance() {
    const auto next = std::ranges::find(entries_, nullptr, &Entry::built);
    if (next == entries_.end()) return false;
    if (std::ranges::any_of(entries_, [](const Entry& entry) { return entry.built && !entry.built->ready; }))
        return true;
    Builder::Order order = next->order;
    order.seed = draw(seed_, builds_++);
    next->built = builder_.build(std::move(order), shelf_);
    return true;
}

std::shared_ptr<BuiltPatch> Prebuilder::take(const Builder::Order& order) {
    // Those that are built come before their equals that are not.
    const auto found = std::ranges::find(entries_, order, &Entry::order);
    if (found == entries_.end()) return nullptr;
    std::shared_ptr<BuiltPatch> built = std::move(found->built);
    entries_.erase(found);
    return built;
}

}  // namespace rumore
