#include "core/engine/builder.h"

#include "support/warning.h"

namespace rumore {

Builder::Builder(SourceMemory& memory, int slots, bool threaded) : memory_(memory), slots_(slots) {
    // Some sources compute tables when the first of their kind is built. No player should have to wait for that.
    if (threaded) worker_.emplace().add([this] { target_.make_modules(ModuleSet().set(), 1, memory_); });
}

std::shared_ptr<BuiltPatch> Builder::build(Order order, SoundShelf& shelf) {
    auto built = std::make_shared<BuiltPatch>();
    // Whoever is last to let go of this makes the patch ready.
    std::shared_ptr<void> unfinished(built.get(), [built](void* /*same*/) { built->ready = true; });
    shelf.hold(order.sounds, unfinished);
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

/// The bank comes last, so that a build that fails leaves none.
void Builder::fill(BuiltPatch& built, const Order& order) const {
    built.modules = target_.make_modules(order.modules, slots_, memory_);
    built.modules.sounds = order.sounds;
    if (order.values.empty()) return;
    built.chain = std::make_unique<EffectChain>();
    built.bank = target_.make_bank(order.values, slots_, order.seed, memory_.rate);
}

}  // namespace rumore
