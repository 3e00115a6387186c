#pragma once

#include <vector>

#include "core/sources/pulsar/parameters.h"

namespace rumore::pulsar {

/// One cycle of a wave with silence on both sides, band-limited for one length. Being one-shots, the tables hold the
/// ringing of the cycle's two ends as well, so a pulsaret's edges are band-limited too.
struct WaveTable {
    static constexpr int kEntriesPerFrame = 4;
    static constexpr int kRingingFrames = 12;  ///< On either side, at the length that the table is made for.
    static constexpr int kMargin = 56;         ///< Entries before and after the cycle. The outer ones are 0.
    static constexpr int kLevelsPerOctave = 3;

    float entries_per_cycle = 0;
    float origin = 0;  ///< Where the cycle starts, in entries.
    std::vector<float> entries;

    /// How far the ringing can reach, in cycles.
    [[nodiscard]] float ringing() const { return kMargin / entries_per_cycle; }
};

/// The built-in waves, mipmapped.
class WaveTables {
public:
    static constexpr int kLongest = 3072;  ///< Frames in a cycle of level 0. Longer cycles stretch that table.
    static constexpr int kLevels = 36;     ///< Down to a cycle of one frame.

    /// The first call builds them, so make it off the audio thread.
    static const WaveTables& get();

    [[nodiscard]] const WaveTable& of(Wave wave, int level) const {
        return waves_[static_cast<std::size_t>(wave)][level];
    }

private:
    WaveTables();

    std::array<std::array<WaveTable, kLevels>, static_cast<std::size_t>(Wave::Sound)> waves_;
};

}  // namespace rumore::pulsar
