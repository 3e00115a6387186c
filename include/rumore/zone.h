// Where a kit's zone lies on the keyboard, and how it is played.
#pragma once

#include <cstdint>

namespace rumore {

inline constexpr int kMostZones = 64;
inline constexpr int kChokeGroups = 64;

struct ZoneSettings {
    /// For `key`: the zone sounds at the pitch of the key that is played.
    static constexpr int kPlayedKey = -1;

    /// Both ends belong to it.
    struct Range {
        std::uint8_t low = 0;
        std::uint8_t high = 127;

        [[nodiscard]] bool holds(int value) const { return value >= low && value <= high; }
        bool operator==(const Range&) const = default;
    };

    Range keys;
    Range velocities;
    std::int16_t key = kPlayedKey;  ///< 0 to 127 fixes the pitch, whatever the key and the tuning.
    std::uint8_t choke = 0;         ///< A note fades the earlier notes of its group. 0 is no group.
    bool one_shot = false;          ///< Ignores the key's release, and ends by itself.
    float level = 1;                ///< A gain, 0 to 4.
    float pan = 0;                  ///< −1 to 1.

    /// The nearest settings that a zone can have.
    [[nodiscard]] ZoneSettings constrained() const;

    bool operator==(const ZoneSettings&) const = default;
};

}  // namespace rumore
