#include "core/sources/pulsar/wave_tables.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/dsp/sinc.h"
#include "core/sources/pulsar/waves.h"

namespace rumore::pulsar {
namespace {

constexpr int kEntriesPerFrame = 4;
constexpr int kHalfTaps = 7 * kEntriesPerFrame;
using HalfLowpass = std::array<float, kHalfTaps>;  ///< From the centre outward.

/// Its gain is exactly 1 at DC, since the shortest tables have been through it a dozen times.
HalfLowpass make_lowpass() {
    HalfLowpass lowpass{};
    for (int tap = 0; tap < kHalfTaps; ++tap) {
        lowpass[tap] = static_cast<float>(windowed_sinc(tap, 0.45 / kEntriesPerFrame, kHalfTaps, 6));
    }
    lowpass[0] /= 2;  // the centre belongs to both halves
    const float gain = 2 * std::accumulate(lowpass.begin(), lowpass.end(), 0.0F);
    for (float& weight : lowpass) weight /= gain;
    return lowpass;
}

/// The cycle starts at entry `origin` of `cycle`, which may hold some ringing on either side of it.
WaveTable band_limit(const std::vector<float>& cycle, float entries_per_cycle, float origin,
                     const HalfLowpass& lowpass) {
    const int shift = WaveTable::kMargin - static_cast<int>(origin);
    const int size = static_cast<int>(entries_per_cycle) + 2 * WaveTable::kMargin;
    std::vector<float> padded(static_cast<std::size_t>(size + 2 * kHalfTaps));
    std::copy(cycle.begin(), cycle.end(), padded.begin() + kHalfTaps + shift);

    // The four outer entries stay 0, so that a read which is clamped to the table's ends gives silence.
    WaveTable table{entries_per_cycle, origin + static_cast<float>(shift),
                    std::vector<float>(padded.size() - 2 * kHalfTaps)};
    const float* in = &padded[kHalfTaps];
    float* out = table.entries.data();
    for (int tap = 0; tap < kHalfTaps; ++tap) {
        const float weight = lowpass[tap];
        for (int index = 4; index < size - 4; ++index) out[index] += weight * (in[index - tap] + in[index + tap]);
    }
    return table;
}

/// The same wave for cycles half as long. The finer table has nothing high enough to alias when it is decimated.
WaveTable decimate(const WaveTable& fine, const HalfLowpass& lowpass) {
    std::vector<float> decimated(fine.entries.size() / 2);
    for (std::size_t index = 0; index < decimated.size(); ++index) decimated[index] = fine.entries[2 * index];
    return band_limit(decimated, fine.entries_per_cycle / 2, fine.origin / 2, lowpass);
}

/// `draw(points)` gives one cycle.
template <class Generate>
WaveTables::Levels make_levels(const Generate& generate, const HalfLowpass& lowpass) {
    constexpr int kOctave = WaveTables::kLevelsPerOctave;
    WaveTables::Levels levels;
    for (int level = 0; level < kOctave; ++level) {
        const double frames = WaveTables::kLongest / std::exp2(static_cast<double>(level) / kOctave);
        const int points = kEntriesPerFrame * static_cast<int>(frames);
        levels[level] = band_limit(generate(points), static_cast<float>(points), -0.5F, lowpass);
    }
    for (int level = kOctave; level < WaveTables::kLevels; ++level)
        levels[level] = decimate(levels[level - kOctave], lowpass);
    return levels;
}

}  // namespace

WaveTables::WaveTables() {
    const HalfLowpass lowpass = make_lowpass();
    for (std::size_t wave = 0; wave < kWaves.size(); ++wave) {
        waves_[wave] = make_levels([&](int points) { return generate_wave(static_cast<Wave>(wave), points); }, lowpass);
    }
    hann_sine_ = make_levels(generate_hann_sine, lowpass);
}

const WaveTables& WaveTables::get() {
    static const WaveTables tables;
    return tables;
}

}  // namespace rumore::pulsar
