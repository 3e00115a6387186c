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

/// Reads every `stride`th entry of `cycle`. The other arguments are already counted in those.
WaveTable low_pass(std::span<const float> cycle, std::size_t stride, float entries_per_cycle, float origin,
                   std::span<float> entries, std::span<float> scratch) {
    static const HalfLowpass lowpass = make_lowpass();
    const int shift = WaveTable::kMargin - static_cast<int>(origin);
    std::fill_n(scratch.begin(), entries.size() + std::size_t{2} * kHalfTaps, 0.0F);
    float* const in = &scratch[kHalfTaps];
    for (std::size_t index = 0; index < cycle.size() / stride; ++index) in[shift + index] = cycle[stride * index];

    // The four outer entries stay 0, so that a read which is clamped to the table's ends gives silence.
    std::ranges::fill(entries, 0.0F);
    const auto end = std::ssize(entries) - 4;
    for (int tap = 0; tap < kHalfTaps; ++tap) {
        const float weight = lowpass[tap];
        for (int index = 4; index < end; ++index) entries[index] += weight * (in[index - tap] + in[index + tap]);
    }
    return {entries_per_cycle, origin + static_cast<float>(shift), entries};
}

}  // namespace

float WaveTable::cycle_entries(int longest, int level) {
    const double frames =
        std::floor(longest / std::exp2(static_cast<double>(level % kLevelsPerOctave) / kLevelsPerOctave));
    return std::ldexp(static_cast<float>(kEntriesPerFrame * frames), -(level / kLevelsPerOctave));
}

std::size_t WaveTable::size(int longest, int level) {
    return static_cast<std::size_t>(cycle_entries(longest, level)) + std::size_t{2} * kMargin;
}

WaveTable band_limit(std::span<const float> cycle, float entries_per_cycle, float origin, std::span<float> entries,
                     std::span<float> scratch) {
    return low_pass(cycle, 1, entries_per_cycle, origin, entries, scratch);
}

/// The finer table has nothing high enough to alias when every second entry is dropped.
WaveTable decimate(const WaveTable& fine, std::span<float> entries, std::span<float> scratch) {
    return low_pass(fine.entries, 2, fine.entries_per_cycle / 2, fine.origin / 2, entries, scratch);
}

WaveTables::WaveTables() {
    constexpr int kOctave = WaveTable::kLevelsPerOctave;
    std::vector<float> scratch(WaveTable::size(kLongest, 0) + std::size_t{2} * WaveTable::kMargin);
    for (std::size_t wave = 0; wave < kWaves.size(); ++wave) {
        for (int level = 0; level < kLevels; ++level) {
            std::vector<float>& entries = entries_.emplace_back(WaveTable::size(kLongest, level));
            const float points = WaveTable::cycle_entries(kLongest, level);
            waves_[wave][level] = level < kOctave
                                      ? band_limit(generate_wave(static_cast<Wave>(wave), static_cast<int>(points)),
                                                   points, -0.5F, entries, scratch)
                                      : decimate(waves_[wave][level - kOctave], entries, scratch);
        }
    }
}

const WaveTables& WaveTables::get() {
    static const WaveTables tables;
    return tables;
}

}  // namespace rumore::pulsar
