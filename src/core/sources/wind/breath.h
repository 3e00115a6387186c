// Noise in three colours, which all have the same spectral density at 1 kHz.
#pragma once

#include <complex>

#include "core/dsp/noise.h"
#include "core/dsp/ramp.h"
#include "core/sources/wind/parameters.h"

RUMORE_KERNEL_BEGIN

/// Pink noise comes from a pole-zero cascade: a pole every two octaves from 10 Hz, each with a zero an octave above it.
/// Brown is the first pole alone.
struct NoiseFilterDesign {
    static constexpr int kSections = 6;

    explicit NoiseFilterDesign(float design_rate) : rate(design_rate) {
        const std::complex<float> delay = std::polar(1.0F, -2 * kPi * 1000 / rate);
        gains.fill(noise_scale(rate));
        std::array<float, kSections> zeros{};
        float hertz = 10;
        for (int section = 0; section < kSections; ++section, hertz *= 4) {
            poles[section] = std::exp(-2 * kPi * hertz / rate);
            zeros[section] = std::exp(-4 * kPi * hertz / rate);
            gains[1] *= std::abs(1.0F - poles[section] * delay) / std::abs(1.0F - zeros[section] * delay);
        }
        gains[2] *= std::abs(1.0F - poles[0] * delay);
        for (int section = 0; section < kSections; ++section) {
            double residue = 1;
            for (int other = 0; other < kSections; ++other) {
                residue *= double{poles[section]} - zeros[other];
                if (other != section) residue /= double{poles[section]} - poles[other];
            }
            residues[section] = static_cast<float>(residue);
        }
    }

    float rate;
    std::array<float, kSections> poles{};
    std::array<float, kSections> residues{};  ///< The cascade is 1 + Σ residue / (z − pole).
    std::array<float, 3> gains{};             ///< By colour.
};

struct Breath {
    WhiteNoise white;
    std::array<Vec, NoiseFilterDesign::kSections> filter_states;

    void start(Mask lanes, Bits seed) {
        white.state = select(lanes, seed, white.state);
        for (Vec& value : filter_states) value = except(lanes, value);
    }

    /// Calls `use(add_noise)`. It is to call `add_noise(sample)` for each frame, which gives the sample with the noise.
    template <class Use>
    HWY_FLATTEN void render(wind::Color color, const NoiseFilterDesign& design, Line level, const Use& use) {
        // The noise is filtered as whole numbers, and the level brings it to its scale.
        const float gain = design.gains[static_cast<std::size_t>(color)] * WhiteNoise::kUnit;
        level = {level.value * gain, level.step * gain};
        Breath local = *this;
        Sections poles;
        Sections residues;
        for (int section = 0; section < NoiseFilterDesign::kSections; ++section) {
            poles[section] = design.poles[section];
            residues[section] = design.residues[section];
        }
        if (color == wind::Color::White) {
            use([&](Vec x) { return x + local.white.next_whole() * level.next(); });
        } else if (color == wind::Color::Pink) {
            use([&](Vec x) { return x + local.pink(poles, residues) * level.next(); });
        } else {
            use([&](Vec x) { return x + local.brown(poles[0]) * level.next(); });
        }
        *this = local;
    }

private:
    using Sections = std::array<Vec, NoiseFilterDesign::kSections>;

    /// The cascade is run as the sum of its partial fractions, so that no section waits for another.
    HWY_INLINE Vec pink(const Sections& poles, const Sections& residues) {
        const Vec x = white.next_whole();
        std::array<Vec, 2> sums{x, -0.0F};
#pragma GCC unroll 6
        for (int section = 0; section < NoiseFilterDesign::kSections; ++section) {
            sums[section % 2] += residues[section] * filter_states[section];
            filter_states[section] = x + poles[section] * filter_states[section];
        }
        return sums[0] + sums[1];
    }

    HWY_INLINE Vec brown(Vec pole) { return filter_states[0] = white.next_whole() + pole * filter_states[0]; }
};

RUMORE_KERNEL_END
