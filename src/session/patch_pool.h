#pragma once

#include <memory>
#include <unordered_map>

#include "rumore/patch.h"

namespace rumore {

/// A patch whose pieces are shared with all that have equal ones.
struct PooledPatch {
    std::shared_ptr<const Patch> own;  ///< Without its zones.
    std::vector<std::shared_ptr<const Zone>> zones;

    [[nodiscard]] Patch whole() const;
};

/// Lets a hundred versions of a kit take little more memory than one. A piece is freed with its last user.
class PatchPool {
public:
    PooledPatch add(Patch patch);

private:
    template <class Piece>
    class Pieces {
    public:
        std::shared_ptr<const Piece> share(Piece piece, std::size_t hash);

    private:
        std::unordered_multimap<std::size_t, std::weak_ptr<const Piece>> by_hash_;
        std::size_t tidy_at_ = 0;
    };

    Pieces<Patch> patches_;
    Pieces<Zone> zones_;
};

}  // namespace rumore
