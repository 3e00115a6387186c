// Five waves at f, 2f … 5f, each starting a cycle when the first does. Their fundamentals all have the sign of a sine.
#pragma once

#include <numeric>

#include "core/dsp/edge_bank.h"
#include "core/dsp/sine_bank.h"

RUMORE_KERNEL_BEGIN

inline constexpr int kWindHarmonics = 5;
using WindGains = std::array<Vec, kWindHarmonics>;

/// The five are one periodic wave whose edges fall on simple fractions of a cycle, where many coincide: that leaves 10
/// of the saws' 15, and 20 of the squares' 30. Wave n rises at multiples of 1/n, and a square falls halfway between.
template <bool Squares>
struct WindSteps {
    static constexpr int kCount = Squares ? 20 : 10;
    static constexpr int kLastDenominator = Squares ? 2 * kWindHarmonics : kWindHarmonics;

    constexpr WindSteps() {
        int step = 0;
        // Above five, only the even denominators have edges.
        for (int denominator = 1; denominator <= kLastDenominator;
             denominator += denominator > kWindHarmonics ? 2 : 1) {
            for (int numerator = 0; numerator < denominator; ++numerator) {
                if (std::gcd(numerator, denominator) != 1) continue;
                phases[step] = static_cast<float>(numerator) / static_cast<float>(denominator);
                denominators[step++] = denominator;
            }
        }
    }

    /// Of the steps at fractions that have this denominator in lowest terms.
    static HWY_INLINE Vec height(int denominator, const WindGains& gains) {
        Vec sum = -0.0F;  // adding to a negative zero changes nothing, so it is compiled away
#pragma GCC unroll 5
        for (int harmonic = 1; harmonic <= kWindHarmonics; ++harmonic) {
            if (harmonic % denominator == 0) {
                sum += gains[harmonic - 1];
            } else if (Squares && 2 * harmonic % denominator == 0) {
                sum -= gains[harmonic - 1];
            }
        }
        return sum + sum;
    }

    ItemTable<kCount> phases{};
    std::array<int, kCount> denominators{};
};

/// Each saw jumps from −1 to 1 as its cycle starts, then falls. A square jumps back half a cycle later.
template <bool Squares>
class WindWaves {
public:
    /// The gains must be 0 in idle lanes. They hold for as long as the fold does.
    void set(Fold fold, const WindGains& voice_gains) {
        const WindGains gains = voice_gains;
#pragma GCC unroll 20
        for (int step = 0; step < Steps::kCount; ++step)
            fold.put(heights_.data(), step, Steps::height(kSteps.denominators[step], gains));

        Vec offset = 0.0F;
        Vec slope = 0.0F;
        for (int index = 0; index < kWindHarmonics; ++index) {
            offset -= gains[index];
            if (!Squares) slope -= gains[index] * static_cast<float>(2 * index + 2);
        }
        offset_ = offset;
        slope_ = slope;
    }

    void add(Fold fold, const Sweep& sweep, EdgeBank& bank) const {
        bank.add(1, [&](int, EdgeBank::Adder& adder) { adder.line(sweep, offset_, slope_); });
        const Sweep each{fold.repeat(sweep.from), fold.repeat(sweep.to), fold.repeat(sweep.wraps),
                         fold.repeat(sweep.speed)};
        const Vec period = 1.0F / each.speed;
        bank.add(fold.vectors_for(Steps::kCount), [&](int vector, EdgeBank::Adder& adder) {
            adder.step(each, period, fold.spread(kSteps.phases.data(), vector), heights_[vector]);
        });
    }

private:
    using Steps = WindSteps<Squares>;
    static constexpr Steps kSteps{};

    Vec offset_, slope_;
    std::array<Vec, Steps::kCount> heights_;
};

class WindSines {
public:
    /// The gains hold for as long as the fold does.
    void set(Fold fold, const WindGains& gains) {
        for (int index = 0; index < kWindHarmonics; ++index) fold.put(gains_.data(), index, gains[index]);
    }

    void clear(Fold fold, Mask lanes) { sines_.clear(fold, lanes); }

    /// The sines are delayed to match the BLEP's latency, so that all three banks are in phase.
    void add(Fold fold, const Sweep& sweep, Mask fresh, Block& block) {
        const Vec phase = fold.repeat(sweep.from - sweep.speed * EdgeBank::kDelay);
        const Vec speed = fold.repeat(sweep.speed);
        const auto harmonics = [&](int vector) {
            const Vec multiple = fold.item_numbers(vector) + 1.0F;
            return Sine{phase * multiple, speed * multiple, gains_[vector]};
        };
        sines_.add(fold, harmonics, fresh, block);
    }

private:
    WindGains gains_;
    SineBank<kWindHarmonics> sines_;
};

RUMORE_KERNEL_END
