#pragma once

#include <optional>
#include <vector>

#include "store/binding.h"

namespace rumore {

inline constexpr std::size_t kLongestSetlist = 256;

/// What a gig needs that outlasts the loading of a scene.
struct Stage {
    /// Where the show stands.
    struct Place {
        std::string scene_name;            ///< As it was last loaded or saved.
        std::optional<std::size_t> entry;  ///< The last of the set list's entries that was reached.

        bool operator==(const Place&) const = default;
    };

    Place place;
    std::vector<std::string> setlist;
    std::vector<Binding> bindings;

    /// The entry so many steps on or back, going round at the ends. The set list must not be empty.
    [[nodiscard]] std::size_t entry_after(std::ptrdiff_t steps) const;
    /// The place of a scene that is called by name. One that is not on the list leaves the list where it stood.
    [[nodiscard]] Place place_of(const std::string& scene_name) const;

    bool operator==(const Stage&) const = default;
};

}  // namespace rumore
