#include "core/engine/builder.h"

#include "support/warning.h"

namespace rumore {

Builder::Builder(SourceMemory& memory, int slots, bool threaded) : memory_(memory), slots_(slots) {
    // Some sources compute tables when the first of their kind is built. No player should have to wait for that.
    if (threaded) worker_.emplace().add([this] { target_.make_modules(ModuleSet().set(), 1, memory_); });
}

std::shared_ptr<BuiltPatch> Builder::build(Order order) {
    auto built = std::make_shared<BuiltPatch>();
    if (!worker_) {
        fill(*built, order);
        built->ready = true;
        return built;
    }
    worker_->add([this, built, order = std::move(order)] {
        try {
            fill(*built, order);
        } catch (const std::bad_alloc&) {
            report_warning("there is no memory to build a patch, so the part plays on as it was");
        }
        built->ready = true;
    });
    return built;
}

/// The bank comes last, so that a build that fails leaves none.
void Builder::fill(BuiltPatch& built, const Order& order) const {
    built.modules = target_.make_modules(order.modules, slots_, memory_);
    if (order.values.empty()) return;
    built.chain = std::make_unique<EffectChain>();
    built.bank = target_.make_bank(order.values, slots_, order.seed, memory_.rate);
}

}  // namespace rumore
