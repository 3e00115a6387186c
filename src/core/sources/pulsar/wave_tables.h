#pragma once

#include <vector>

#include "core/sources/pulsar/parameters.h"

namespace rumore::pulsar {

/// One cycle of a wave with silence on both sides, band-limited for one length. Being one-shots, the tables
/// hold the ringing of the cycle's two ends as well, so a pulsaret's edges are band-limited under any envelope.
struct WaveTable {
    static constexpr int kMargin = 40;  ///< Entries before and after the cycle. The outer ones are 0.

    float entries_per_cycle = 0;
    float origin = 0;  ///< Where the cycle starts, in entries.
    std::vector<float> entries;

    /// How far the ringing can reach, in cycles.
    [[nodiscard]] float ringing() const { return kMargin / entries_per_cycle; }
};

/// Mipmapped wavetables: for each wave, levels a third of an octave apart, each with four entries to a frame.
class WaveTables {
public:
    static constexpr int kLongest = 2048;  ///< Frames in a cycle of level 0. Longer cycles stretch that table.
    static constexpr int kLevelsPerOctave = 3;
    static constexpr int kLevels = 34;  ///< Down to a cycle of one frame.

    /// The first call builds them, so make it off the audio thread.
    static const WaveTables& get();

    using Levels = std::array<WaveTable, kLevels>;

    [[nodiscard]] const Levels& of(Wave wave) const { return waves_[static_cast<std::size_t>(wave)]; }

    /// One cycle of a sine with its Hann envelope already on it.
    [[nodiscard]] const Levels& hann_sine() const { return hann_sine_; }

private:
    WaveTables();

    std::array<Levels, kWaves.size()> waves_;
    Levels hann_sine_;
};

}  // namespace rumore::pulsar
