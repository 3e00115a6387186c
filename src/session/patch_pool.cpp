#include "session/patch_pool.h"

#include <utility>

namespace rumore {
namespace {

std::size_t hash_of_values(const Patch& patch) {
    return std::hash<std::string_view>()(
        {reinterpret_cast<const char*>(patch.values.data()), patch.values.size() * sizeof(float)});
}

}  // namespace

Patch PooledPatch::whole() const {
    Patch patch = *own;
    patch.zones.reserve(zones.size());
    for (const std::shared_ptr<const Zone>& zone : zones) patch.zones.push_back(*zone);
    return patch;
}

template <class Piece>
std::shared_ptr<const Piece> PatchPool::Pieces<Piece>::share(Piece piece, std::size_t hash) {
    for (auto [entry, end] = by_hash_.equal_range(hash); entry != end; ++entry) {
        if (auto known = entry->second.lock(); known && *known == piece) return known;
    }
    if (by_hash_.size() >= tidy_at_) {
        std::erase_if(by_hash_, [](const auto& entry) { return entry.second.expired(); });
        tidy_at_ = 2 * by_hash_.size() + 64;
    }
    auto shared = std::make_shared<const Piece>(std::move(piece));
    by_hash_.emplace(hash, shared);
    return shared;
}

PooledPatch PatchPool::add(Patch patch) {
    PooledPatch pooled;
    for (Zone& zone : std::exchange(patch.zones, {})) {
        // Many zones of a kit may play one patch, on different keys.
        const std::size_t hash = hash_of_values(zone.patch) + zone.keys.low;
        pooled.zones.push_back(zones_.share(std::move(zone), hash));
    }
    const std::size_t hash = hash_of_values(patch);
    pooled.own = patches_.share(std::move(patch), hash);
    return pooled;
}

}  // namespace rumore
