#include "sources/pulsar/wave_tables.h"

#include <algorithm>
#include <cmath>

#include "dsp/sinc.h"
#include "sources/pulsar/waves.h"

namespace rumore::pulsar {
namespace {

constexpr int kEntriesAFrame = 4;
constexpr int kReach = 7 * 2 * kEntriesAFrame;  ///< Of the low-pass, in the finer table's entries.
using Lowpass = std::array<float, 2 * kReach + 1>;

/// The longest cycle of each of the three chains of octaves: 2,048, 1,625 and 1,290 frames.
constexpr std::array kLongest{2048, 1625, 1290};

/// The same wave for cycles half as long.
WaveTable halve(const WaveTable& fine, const Lowpass& lowpass) {
    WaveTable coarse{fine.entries_a_cycle / 2, 0, {}};
    const auto size = static_cast<std::size_t>(coarse.entries_a_cycle) + std::size_t{2} * WaveTable::kMargin;
    const int first = static_cast<int>(fine.origin) - 2 * WaveTable::kMargin;  // the fine entry under coarse entry 0
    coarse.origin = (fine.origin - static_cast<float>(first)) / 2;
    coarse.entries.resize(size);

    // With the fine entries dealt into even and odd, each tap is a pass that the compiler can vectorise.
    std::vector<float> dealt(size + kReach + 1);
    for (int parity = 0; parity < 2; ++parity) {
        for (int index = 0; index < std::ssize(dealt); ++index) {
            const int from = first - kReach + 2 * index + parity;
            dealt[index] = from >= 0 && from < std::ssize(fine.entries) ? fine.entries[from] : 0;
        }
        for (int tap = parity; tap < std::ssize(lowpass); tap += 2) {
            const float* in = &dealt[tap / 2];
            float* out = coarse.entries.data();
            const float weight = lowpass[tap];
            for (std::size_t index = 3; index < size - 3; ++index) out[index] += weight * in[index];
        }
    }
    return coarse;
}

}  // namespace

WaveTables::WaveTables() {
    Lowpass lowpass{};
    for (int tap = 0; tap < std::ssize(lowpass); ++tap) {
        lowpass[tap] = static_cast<float>(windowed_sinc(tap - kReach, 0.45 / (2 * kEntriesAFrame), kReach, 6));
    }
    for (std::size_t wave = 0; wave < kWaves.size(); ++wave) {
        for (int level = 0; level < kLevels; ++level) {
            if (level >= std::ssize(kLongest)) {
                tables_[wave][level] = halve(tables_[wave][level - kLongest.size()], lowpass);
                continue;
            }
            const int points = 2 * kEntriesAFrame * kLongest[level];
            const WaveTable drawn{static_cast<float>(points), -0.5F, draw_wave(static_cast<Wave>(wave), points)};
            tables_[wave][level] = halve(drawn, lowpass);
        }
    }
}

const WaveTables& WaveTables::get() {
    static const WaveTables tables;
    return tables;
}

const WaveTable& WaveTables::choose(Wave wave, float frames) const {
    const float level = std::ceil(3 * std::log2(static_cast<float>(kLongest[0]) / frames));
    return tables_[static_cast<std::size_t>(wave)][static_cast<std::size_t>(std::clamp(level, 0.0F, kLevels - 1.0F))];
}

}  // namespace rumore::pulsar
