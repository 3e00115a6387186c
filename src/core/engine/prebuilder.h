#pragma once

#include "core/engine/builder.h"
#include "rumore/patch.h"

namespace rumore {

/// Builds patches that are likely to be loaded soon, and keeps them with their sounds. It is for the control thread.
class Prebuilder {
public:
    Prebuilder(Builder& builder, SoundShelf& shelf, std::uint32_t seed)
        : builder_(builder), shelf_(shelf), seed_(seed) {}

    /// These take the place of those that were expected before. The first are built first, until the room is used up.
    void expect(std::span<const Patch* const> patches);

    /// Starts the next build once the last is done, so that a load never waits behind more than one.
    /// Returns true while there is more to start.
    bool advance();

    /// What was built for just this order, or null.
    std::shared_ptr<BuiltPatch> take(const Builder::Order& order);

private:
    struct Entry {
        Builder::Order order;
        std::shared_ptr<BuiltPatch> built;
    };

    Builder& builder_;
    SoundShelf& shelf_;
    std::uint32_t seed_;
    std::uint32_t builds_ = 0;
    std::vector<Entry> entries_;
};

}  // namespace rumore
