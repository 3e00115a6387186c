#pragma once

#include <array>

namespace rumore {

/// What controllers have said about their channels: the sizes of MPE's zones, and bend ranges. A scene keeps it.
struct MidiLayout {
    struct Zone {
        int members = 0;
        float bend_range = 48;

        bool operator==(const Zone&) const = default;
    };

    struct Zones {
        Zone lower{15};
        Zone upper{0};
        bool configured = false;  ///< A controller has said how large they are.

        bool operator==(const Zones&) const = default;
    };

    /// RPN 0 at its largest, in semitones.
    static constexpr float kWidestBend = 127.99F;

    MidiLayout() { bend_ranges.fill(-1); }
    bool operator==(const MidiLayout&) const = default;

    Zones zones;
    std::array<float, 17> bend_ranges{};  ///< By channel. Below 0 means the patch's.
};

}  // namespace rumore
