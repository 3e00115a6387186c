#pragma once

#include <climits>
#include <optional>

#include "core/bank/simd_target.h"
#include "core/mixer/built_patch.h"
#include "core/sounds/shelf.h"
#include "support/worker.h"

namespace rumore {

/// Builds patches and modules in the order asked: on a thread of its own or, without one, before `build` returns.
class Builder {
public:
    /// For `most_slots`: room for all of the engine's voices.
    static constexpr int kAllSlots = INT_MAX;

    struct ZoneOrder {
        ZoneSettings settings;
        std::vector<float> values;
        ModuleSet modules;
        SoundSlots sounds;
        int most_slots = kAllSlots;

        bool operator==(const ZoneOrder&) const = default;
    };

    struct Order {
        std::vector<float> values;  ///< Empty for modules or zones alone.
        ModuleSet modules;
        std::uint32_t seed = 0;
        SoundSlots sounds = {};
        std::vector<ZoneOrder> zones = {};
        std::optional<ZoneSpan> replaced = {};  ///< These two are as in BuiltPatch.
        std::optional<int> for_zone = {};
        int most_slots = kAllSlots;  ///< Fewer if the modules are for a small zone.

        bool operator==(const Order&) const = default;
    };

    Builder(SourceMemory& memory, int slots, bool threaded);

    /// The result is `ready` once it has been built and `shelf` has stopped waiting for its sounds.
    std::shared_ptr<BuiltPatch> build(Order order, SoundShelf& shelf);

    /// Blocks until all that has been ordered is ready.
    void wait() {
        if (worker_) worker_->wait();
    }

private:
    void fill(BuiltPatch& built, const Order& order) const;
    [[nodiscard]] Modules make_modules(ModuleSet wanted, int slots) const;
    [[nodiscard]] std::unique_ptr<ZoneBank> make_zone(const ZoneOrder& order, std::uint32_t seed) const;

    const SimdTarget& target_ = chosen_target();
    SourceMemory& memory_;
    int slots_;
    std::optional<Worker> worker_;  ///< Last, so that its jobs end first.
};

}  // namespace rumore
