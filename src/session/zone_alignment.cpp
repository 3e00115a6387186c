#include "session/zone_alignment.h"

#include <algorithm>

namespace rumore {
namespace {

/// Any two count for something, so that zones that were rewritten in place still pair up.
int likeness(const Zone& one, const Zone& other) {
    const bool same_place = one.keys == other.keys && one.velocities == other.velocities;
    const bool same_settings = static_cast<const ZoneSettings&>(one) == other;
    return 1 + (same_place ? 2 : 0) + (same_settings ? 1 : 0) + (one.name == other.name ? 1 : 0) +
           (one.patch == other.patch ? 3 : 0);
}

}  // namespace

/// The longest common subsequence, weighted by likeness.
std::vector<std::optional<int>> align_zones(std::span<const Zone> from, std::span<const Zone> to) {
    std::vector<std::optional<int>> pairs(from.size());
    // Most edits leave both ends of the list alone.
    std::size_t start = 0;
    for (; start < std::min(from.size(), to.size()) && from[start] == to[start]; ++start)
        pairs[start] = static_cast<int>(start);
    while (start < std::min(from.size(), to.size()) && from.back() == to.back()) {
        from = from.first(from.size() - 1);
        to = to.first(to.size() - 1);
        pairs[from.size()] = static_cast<int>(to.size());
    }

    // best[i][j] is the score of pairing `from` from i on with `to` from j on.
    std::vector best(from.size() + 1, std::vector<int>(to.size() + 1));
    for (std::size_t i = from.size(); i-- > start;) {
        for (std::size_t j = to.size(); j-- > start;)
            best[i][j] = std::max({best[i + 1][j + 1] + likeness(from[i], to[j]), best[i + 1][j], best[i][j + 1]});
    }
    for (std::size_t i = start, j = start; i < from.size() && j < to.size();) {
        if (best[i][j] == best[i + 1][j + 1] + likeness(from[i], to[j])) {
            pairs[i++] = static_cast<int>(j++);
        } else if (best[i][j] == best[i + 1][j]) {
            ++i;
        } else {
            ++j;
        }
    }
    return pairs;
}

}  // namespace rumore
