// What rumore keeps for a tablet, since a layout has no memory or logic of its own.
#pragma once

#include <cmath>
#include <map>
#include <optional>
#include <span>

#include "store/command.h"

namespace rumore {

struct Surface {
    static constexpr int kKeyCount = 25;

    struct HeldKey {
        int part;
        int key;
    };

    int lowest_key = 48;
    float velocity = 100 / 127.0F;
    /// What each key is playing. It ends that note, even if the octave or the part has changed since.
    std::map<int, HeldKey> held;
    std::optional<int> bent_part;

    double last_used = -HUGE_VAL;
    std::string notice;  ///< The last error or hint, which went to a port where the app does not listen.
    double notice_ends = 0;

    /// What it shows: the values that it has as text, and all else by address.
    std::vector<float> shown_values;
    std::map<std::string, std::vector<Argument>> shown;
};

/// A second control for parameters that have one already, such as an XY pad. A surface is not sent what it has just
/// sent, so two controls with one address would not follow each other.
struct SurfaceLink {
    std::string_view address;
    std::vector<std::string_view> ids;  ///< It takes and gives a position for each.
};

std::span<const SurfaceLink> surface_links();

}  // namespace rumore
