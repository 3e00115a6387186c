#include "store/stage.h"

namespace rumore {

std::size_t Stage::entry_after(std::ptrdiff_t steps) const {
    const std::ptrdiff_t size = std::ssize(setlist);
    const std::ptrdiff_t outside = steps > 0 ? -1 : 0;
    const std::ptrdiff_t from = place.entry ? static_cast<std::ptrdiff_t>(*place.entry) : outside;
    return static_cast<std::size_t>(((from + steps) % size + size) % size);
}

/// A scene may be on the list twice, and then the one that is still to come is meant.
Stage::Place Stage::place_of(const std::string& scene_name) const {
    for (std::ptrdiff_t steps = 0; steps < std::ssize(setlist); ++steps) {
        if (const std::size_t entry = entry_after(place.entry ? steps : steps + 1); setlist[entry] == scene_name)
            return {scene_name, entry};
    }
    return {scene_name, place.entry};
}

}  // namespace rumore
