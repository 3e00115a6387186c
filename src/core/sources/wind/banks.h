// Five waves at f, 2f … 5f, each starting a cycle when the first does. Their fundamentals all have the sign of a sine.
#pragma once

#include <numeric>

#include "core/dsp/edge_bank.h"
#include "core/dsp/sine_bank.h"

RUMORE_KERNEL_BEGIN

inline constexpr int kWindHarmonics = 5;
using WindGains = std::array<Vec, kWindHarmonics>;

/// A step at each fraction of a cycle that has this denominator in lowest terms.
template <int Denominator, int Numerator = 0>
HWY_INLINE void add_steps(const Sweep& sweep, Vec period, Vec height, EdgeBank& bank) {
    if constexpr (std::gcd(Numerator, Denominator) == 1)
        bank.add_step(sweep, period, float{Numerator} / Denominator, height);
    if constexpr (Numerator + 1 < Denominator) add_steps<Denominator, Numerator + 1>(sweep, period, height, bank);
}

/// The five are one periodic wave whose edges fall on simple fractions of a cycle, where many coincide: that leaves 10
/// of the saws' 15, and 20 of the squares' 30. Wave n rises at multiples of 1/n, and a square falls halfway between.
template <bool Squares, int Denominator>
HWY_INLINE void add_edges(const Sweep& sweep, Vec period, const WindGains& gains, EdgeBank& bank) {
    Vec height = 0.0F;
#pragma GCC unroll 5
    for (int harmonic = 1; harmonic <= kWindHarmonics; ++harmonic) {
        if (harmonic % Denominator == 0) {
            height += gains[harmonic - 1];
        } else if (Squares && 2 * harmonic % Denominator == 0) {
            height -= gains[harmonic - 1];
        }
    }
    add_steps<Denominator>(sweep, period, 2.0F * height, bank);
    // Above five, only the even denominators have edges.
    constexpr int kNext = Denominator - (Denominator > kWindHarmonics + 1 ? 2 : 1);
    if constexpr (kNext > 0) add_edges<Squares, kNext>(sweep, period, gains, bank);
}

/// Each jumps from −1 to 1 as its cycle starts, then falls.
inline void add_saws(Sweep sweep, const WindGains& gains, EdgeBank& bank) {
    for (int index = 0; index < kWindHarmonics; ++index) {
        bank.add_line(sweep, -gains[index], gains[index] * (-2.0F * static_cast<float>(index + 1)));
    }
    add_edges<false, kWindHarmonics>(sweep, 1.0F / sweep.speed, gains, bank);
}

/// Each jumps from −1 to 1 as its cycle starts, and back half a cycle later.
inline void add_squares(Sweep sweep, const WindGains& gains, EdgeBank& bank) {
    for (const Vec& gain : gains) bank.add_line(sweep, -gain, 0.0F);
    add_edges<true, 2 * kWindHarmonics>(sweep, 1.0F / sweep.speed, gains, bank);
}

/// The sines are delayed to match the BLEP's latency, so that all three banks are in phase.
inline void add_sines(const Sweep& sweep, const WindGains& gains, Mask fresh, SineBank<kWindHarmonics>& sines,
                      Block& block) {
    const Vec phase = sweep.from - sweep.speed * EdgeBank::kDelay;
    const auto harmonic = [&](int index) {
        const auto multiple = static_cast<float>(index + 1);
        return Sine{phase * multiple, sweep.speed * multiple};
    };
    sines.add(harmonic, gains, fresh, block);
}

RUMORE_KERNEL_END
