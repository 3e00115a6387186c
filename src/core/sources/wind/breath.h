// Noise in three colours, which all have the same spectral density at 1 kHz.
#pragma once

#include <complex>

#include "core/dsp/folded_frames.h"
#include "core/dsp/lone_filter.h"
#include "core/dsp/noise.h"
#include "core/sources/wind/parameters.h"

RUMORE_KERNEL_BEGIN

/// Pink noise comes from a pole-zero cascade: a pole every two octaves from 10 Hz, each with a zero an octave above it.
/// Brown is the first pole alone.
struct NoiseFilterDesign {
    static constexpr int kSections = 6;
    using Sections = std::array<Vec, kSections>;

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
        lone_pink.measure([&](Sections& states, Vec x) { return pink(poles, residues, states, x); });
        lone_brown.measure([&](Vec& state, Vec x) { return brown(poles[0], state, x); });
    }

    /// The cascade is run as the sum of its partial fractions, so that no section waits for another.
    template <class Coefficients>
    static HWY_INLINE Vec pink(const Coefficients& feedback, const Coefficients& weights, Sections& states, Vec x) {
        std::array<Vec, 2> sums{x, -0.0F};
#pragma GCC unroll 6
        for (int section = 0; section < kSections; ++section) {
            sums[section % 2] += weights[section] * states[section];
            states[section] = x + feedback[section] * states[section];
        }
        return sums[0] + sums[1];
    }

    static HWY_INLINE Vec brown(Vec pole, Vec& state, Vec x) { return state = x + pole * state; }

    /// The noise is filtered as whole numbers, and its level brings it to its scale.
    [[nodiscard]] HWY_INLINE Line scaled(wind::Color color, const Line& level) const {
        const float gain = gains[static_cast<std::size_t>(color)] * WhiteNoise::kUnit;
        return {level.value * gain, level.step * gain};
    }

    float rate;
    std::array<float, kSections> poles{};
    std::array<float, kSections> residues{};  ///< The cascade is 1 + Σ residue / (z − pole).
    std::array<float, 3> gains{};             ///< By colour.
    LoneFilter<Sections> lone_pink;
    LoneFilter<Vec> lone_brown;
};

struct Breath {
    using Sections = NoiseFilterDesign::Sections;

    WhiteNoise white;
    Sections filter_states;

    void start(Mask lanes, Bits seed) {
        white.state = select(lanes, seed, white.state);
        for (Vec& value : filter_states) value = except(lanes, value);
    }

    /// Calls `use(add_noise)`. It is to call `add_noise(sample)` for each frame, which gives the sample with the noise.
    template <class Use>
    HWY_FLATTEN void render(wind::Color color, const NoiseFilterDesign& design, Line level, const Use& use) {
        level = design.scaled(color, level);
        Breath local = *this;
        Sections poles;
        Sections residues;
        for (int section = 0; section < NoiseFilterDesign::kSections; ++section) {
            poles[section] = design.poles[section];
            residues[section] = design.residues[section];
        }
        const auto noise = [&] { return local.white.next_whole(); };
        if (color == wind::Color::White) {
            use([&](Vec x) { return x + noise() * level.next(); });
        } else if (color == wind::Color::Pink) {
            use([&](Vec x) {
                return x + NoiseFilterDesign::pink(poles, residues, local.filter_states, noise()) * level.next();
            });
        } else {
            use([&](Vec x) {
                return x + NoiseFilterDesign::brown(poles[0], local.filter_states[0], noise()) * level.next();
            });
        }
        *this = local;
    }

    /// Adds the same noise to the folded frames of a lone voice.
    HWY_INLINE void add_lone(wind::Color color, const NoiseFilterDesign& design, const Line& level, Block& row) {
        Block noise;
        white.next_row(noise.data());
        if (color == wind::Color::Pink) design.lone_pink.run(filter_states, floats_of(noise), noise.data());
        if (color == wind::Color::Brown) design.lone_brown.run(filter_states[0], floats_of(noise), noise.data());
        each_vector(Fold(1), design.scaled(color, level), [&](int at, Vec gain) { row[at] += noise[at] * gain; });
    }
};

RUMORE_KERNEL_END
