#pragma once

#include <vector>

#include "sources/pulsar/parameters.h"

namespace rumore::pulsar {

/// One cycle of a wave with silence on both sides, band-limited for one length. Being single shots, the tables
/// hold the ringing of the cycle's two ends as well, so a pulsaret's edges are band-limited under any envelope.
struct WaveTable {
    static constexpr int kMargin = 40;  ///< Entries before and after the cycle. The outer ones are 0.

    float entries_a_cycle = 0;
    float origin = 0;  ///< Where the cycle starts, in entries.
    std::vector<float> entries;
};

/// For each wave, tables a third of an octave apart, each with four entries to a frame.
class WaveTables {
public:
    /// The first call builds them, so make it off the audio thread.
    static const WaveTables& get();

    /// The table for cycles that are `frames` long.
    [[nodiscard]] const WaveTable& choose(Wave wave, float frames) const;

private:
    static constexpr int kLevels = 34;  ///< From 2,048 frames down to 1.

    WaveTables();

    std::array<std::array<WaveTable, kLevels>, kWaves.size()> tables_;
};

}  // namespace rumore::pulsar
