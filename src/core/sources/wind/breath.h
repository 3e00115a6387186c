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
        float hertz = 10;
        for (int section = 0; section < kSections; ++section, hertz *= 4) {
            poles[section] = std::exp(-2 * kPi * hertz / rate);
            zeros[section] = std::exp(-4 * kPi * hertz / rate);
            gains[1] *= std::abs(1.0F - poles[section] * delay) / std::abs(1.0F - zeros[section] * delay);
        }
        gains[2] *= std::abs(1.0F - poles[0] * delay);
    }

    float rate;
    std::array<float, kSections> poles{};
    std::array<float, kSections> zeros{};
    std::array<float, 3> gains{};  ///< By colour.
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
        Breath local = *this;
        if (color == wind::Color::White) {
            for (Vec& x : block) x += local.white.next() * level.next();
        } else if (color == wind::Color::Pink) {
            for (Vec& x : block) x += local.pink(design) * level.next();
        } else {
            for (Vec& x : block) x += local.brown(design) * level.next();
        }
        *this = local;
    }

private:
    HWY_INLINE Vec pink(const NoiseFilterDesign& design) {
        Vec x = white.next();
#pragma GCC unroll 6
        for (int section = 0; section < NoiseFilterDesign::kSections; ++section) {
            const Vec last = filter_states[section];
            filter_states[section] = x + design.poles[section] * last;
            x += (design.poles[section] - design.zeros[section]) * last;
        }
        return x;
    }

    HWY_INLINE Vec brown(const NoiseFilterDesign& design) {
        return filter_states[0] = white.next() + design.poles[0] * filter_states[0];
    }
};

RUMORE_KERNEL_END
