#include "core/sources/pulsar/wave_tables.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/dsp/sinc.h"
#include "core/sources/pulsar/waves.h"

namespace rumore::pulsar {
namespace {

constexpr int kHalfTaps = WaveTable::kRingingFrames * WaveTable::kEntriesPerFrame;
using HalfLowpass = std::array<float, kHalfTaps>;  ///< From the centre outward.

/// Its gain is exactly 1 at DC, since the shortest tables have been through it a dozen times.
HalfLowpass make_lowpass() {
    HalfLowpass lowpass{};
    for (int tap = 0; tap < kHalfTaps; ++tap) {
        lowpass[tap] = static_cast<float>(windowed_sinc(tap, 0.45 / WaveTable::kEntriesPerFrame, kHalfTaps, 7.5));
    }
    lowpass[0] /= 2;  // the centre belongs to both halves
    const float gain = 2 * std::accumulate(lowpass.begin(), lowpass.end(), 0.0F);
    for (float& weight : lowpass) weight /= gain;
    return lowpass;
}

/// Low-passes every `stride`th entry of a cycle. The other arguments are already counted in those.
WaveTable low_pass(const std::vector<float>& cycle, std::size_t stride, float entries_per_cycle, float origin) {
    static const HalfLowpass lowpass = make_lowpass();
    const int shift = WaveTable::kMargin - static_cast<int>(origin);
    std::vector<float> entries(static_cast<std::size_t>(entries_per_cycle) + std::size_t{2} * WaveTable::kMargin);
    std::vector<float> padded(entries.size() + std::size_t{2} * kHalfTaps);
    float* const in = &padded[kHalfTaps];
    for (std::size_t index = 0; index < cycle.size() / stride; ++index) in[shift + index] = cycle[stride * index];

    // The four outer entries stay 0, so that a read which is clamped to the table's ends gives silence.
    const auto end = std::ssize(entries) - 4;
    for (int tap = 0; tap < kHalfTaps; ++tap) {
        const float weight = lowpass[tap];
        for (int index = 4; index < end; ++index) entries[index] += weight * (in[index - tap] + in[index + tap]);
    }
    return {entries_per_cycle, origin + static_cast<float>(shift), std::move(entries)};
}

}  // namespace

WaveTables::WaveTables() {
    constexpr int kOctave = WaveTable::kLevelsPerOctave;
    for (std::size_t wave = 0; wave < waves_.size(); ++wave) {
        for (int level = 0; level < kOctave; ++level) {
            const int points = WaveTable::kEntriesPerFrame *
                               static_cast<int>(kLongest / std::exp2(static_cast<double>(level) / kOctave));
            waves_[wave][level] =
                low_pass(generate_wave(static_cast<Wave>(wave), points), 1, static_cast<float>(points), -0.5F);
        }
        // The finer table has nothing high enough to alias when every second entry is dropped.
        for (int level = kOctave; level < kLevels; ++level) {
            const WaveTable& fine = waves_[wave][level - kOctave];
            waves_[wave][level] = low_pass(fine.entries, 2, fine.entries_per_cycle / 2, fine.origin / 2);
        }
    }
}

const WaveTables& WaveTables::get() {
    static const WaveTables tables;
    return tables;
}

}  // namespace rumore::pulsar
