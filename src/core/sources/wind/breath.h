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

    void add(wind::Color color, const NoiseFilterDesign& design, Line level, Block& block) {
        const float gain = design.gains[static_cast<std::size_t>(color)];
        level = {level.value * gain, level.step * gain};
        if (color == wind::Color::White) {
            add_noise(level, block, [](Vec x) { return x; });
        } else if (color == wind::Color::Pink) {
            add_pink(design, level, block);
        } else {
            const Vec pole = design.poles[0];
            Vec state = filter_states[0];
            add_noise(level, block, [&](Vec x) { return state = x + pole * state; });
            filter_states[0] = state;
        }
    }

private:
    using Sections = std::array<Vec, NoiseFilterDesign::kSections>;

    /// The noise is filtered as whole numbers, and the level brings it to its scale.
    template <class Filter>
    HWY_INLINE void add_noise(Line level, Block& block, const Filter& filter) {
        WhiteNoise noise = white;
        level = {level.value * WhiteNoise::kUnit, level.step * WhiteNoise::kUnit};
#pragma GCC unroll 2
        for (Vec& x : block) x += filter(noise.next_whole()) * level.next();
        white = noise;
    }

    /// The cascade is run as the sum of its partial fractions, so that no section waits for another.
    void add_pink(const NoiseFilterDesign& design, Line level, Block& block) {
        Sections states = filter_states;
        Sections poles;
        Sections residues;
        for (int section = 0; section < NoiseFilterDesign::kSections; ++section) {
            poles[section] = design.poles[section];
            residues[section] = design.residues[section];
        }
        add_noise(level, block, [&](Vec x) {
            Vec sum = x;
#pragma GCC unroll 6
            for (int section = 0; section < NoiseFilterDesign::kSections; ++section) {
                sum += residues[section] * states[section];
                states[section] = x + poles[section] * states[section];
            }
            return sum;
        });
        filter_states = states;
    }
};

RUMORE_KERNEL_END
