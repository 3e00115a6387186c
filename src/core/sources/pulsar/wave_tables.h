#pragma once

#include <span>
#include <vector>

#include "core/sources/pulsar/parameters.h"

namespace rumore::pulsar {

/// One cycle of a wave with silence on both sides, band-limited for one length. Being one-shots, the tables hold the
/// ringing of the cycle's two ends as well, so a pulsaret's edges are band-limited too. It does not own its entries.
struct WaveTable {
    static constexpr int kEntriesPerFrame = 4;
    static constexpr int kRingingFrames = 12;  ///< On either side, at the length that the table is made for.
    static constexpr int kMargin = 56;         ///< Entries before and after the cycle. The outer ones are 0.
    static constexpr int kLevelsPerOctave = 3;

    float entries_per_cycle = 0;
    float origin = 0;  ///< Where the cycle starts, in entries.
    std::span<const float> entries;

    /// How far the ringing can reach, in cycles.
    [[nodiscard]] float ringing() const { return kMargin / entries_per_cycle; }

    /// The entries in a cycle at one level of a mipmap whose level 0 is `longest` frames long.
    static float cycle_entries(int longest, int level);
    /// The same with the margins.
    static std::size_t size(int longest, int level);
};

/// Low-passes a cycle that starts at `cycle[origin]` into `entries`. Like `decimate`, it allocates nothing, and needs
/// `scratch` to be 2 · kMargin longer than `entries`.
WaveTable band_limit(std::span<const float> cycle, float entries_per_cycle, float origin, std::span<float> entries,
                     std::span<float> scratch);

/// The same wave for cycles half as long.
WaveTable decimate(const WaveTable& fine, std::span<float> entries, std::span<float> scratch);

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

    std::array<std::array<WaveTable, kLevels>, kWaves.size()> waves_;
    std::vector<std::vector<float>> entries_;
};

}  // namespace rumore::pulsar
