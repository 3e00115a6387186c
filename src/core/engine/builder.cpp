#include "core/engine/builder.h"

#include "core/dsp/hash.h"
#include "support/warning.h"

namespace rumore {

Builder::Builder(SourceMemory& memory, int slots, bool threaded) : memory_(memory), slots_(slots) {
    // Some sources compute tables when the first of their kind is built. No player should have to wait for that.
    if (threaded) worker_.emplace().add([this] { target_.make_modules(ModuleSet().set(), 1, memory_); });
}

std::shared_ptr<BuiltPatch> Builder::build(Order order, SoundShelf& shelf) {
    auto built = std::make_shared<BuiltPatch>();
    constexpr std::ptrdiff_t kZonesAPatch = 4;
    built->weight += std::ssize(order.zones) / kZonesAPatch;
    built->for_zone = order.for_zone;
    // Whoever is last to let go of this makes the patch ready.
    std::shared_ptr<void> unfinished(built.get(), [built](void* /*same*/) { built->ready = true; });
    shelf.hold(order.sounds, unfinished);
    for (const ZoneOrder& zone : order.zones) shelf.hold(zone.sounds, unfinished);
    if (!worker_) {
        fill(*built, order);
        return built;
    }
    worker_->add([this, built, unfinished = std::move(unfinished), order = std::move(order)] {
        try {
            fill(*built, order);
        } catch (const std::bad_alloc&) {
            report_warning("there is no memory to build a patch, so the part plays on as it was");
        }
    });
    return built;
}

/// The bank and the zones come last, so that a build that fails leaves none.
void Builder::fill(BuiltPatch& built, const Order& order) const {
    built.slots = std::min(slots_, order.most_slots);
    built.modules = make_modules(order.modules, built.slots);
    built.modules.sounds = order.sounds;
    std::vector<std::unique_ptr<ZoneBank>> zones;
    for (const ZoneOrder& zone : order.zones)
        zones.push_back(make_zone(zone, draw(order.seed, static_cast<std::uint32_t>(zones.size()))));
    if (!order.values.empty()) {
        built.chain = std::make_unique<EffectChain>();
        built.kit = std::make_unique<Kit>(slots_);
        built.bank = target_.make_bank(order.values, slots_, order.seed, memory_.rate);
    }
    built.zones = std::move(zones);
    built.replaced = order.replaced;
}

/// All parts share the combs' lines, so even a small zone must ask for enough for the whole engine.
Modules Builder::make_modules(ModuleSet wanted, int slots) const {
    const ModuleSet shared = wanted & ModuleSet().set(kCombLinesModule);
    Modules modules = target_.make_modules(wanted & ~shared, slots, memory_);
    modules.comb_lines = target_.make_modules(shared, slots_, memory_).comb_lines;
    return modules;
}

std::unique_ptr<ZoneBank> Builder::make_zone(const ZoneOrder& order, std::uint32_t seed) const {
    const int slots = std::min(slots_, order.most_slots);
    Modules modules = make_modules(order.modules, slots);
    modules.sounds = order.sounds;
    std::unique_ptr<VoiceBank> bank = target_.make_bank(order.values, slots, seed, memory_.rate);
    bank->adopt(modules);
    return std::make_unique<ZoneBank>(order.settings, std::move(bank), slots, memory_.rate);
}

}  // namespace rumore
