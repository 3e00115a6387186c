#pragma once

#include "core/dsp/vector.h"

RUMORE_KERNEL_BEGIN

/// A polyphase IIR half-band low-pass (elliptic): two all-pass chains, one for each phase of the doubled rate.
/// Flat to 0.455 of the lower rate, and 103 dB down from 0.545.
struct HalfBand {
    static constexpr std::array<std::array<float, 4>, 2> kCoefficients{
        {{0.038059051F, 0.28551681F, 0.589937977F, 0.837829979F},
         {0.14173922F, 0.441572773F, 0.721787864F, 0.945517473F}}};

    /// For each chain: its last input, then each all-pass's last output.
    std::array<std::array<Vec, 5>, 2> states;

    void clear(Mask lanes) {
        for (auto& chain : states) {
            for (Vec& value : chain) value = except(lanes, value);
        }
    }

    HWY_INLINE Vec chain(int phase, Vec x) {
        auto& last = states[phase];
        for (int stage = 0; stage < 4; ++stage) {
            const Vec y = last[stage] + kCoefficients[phase][stage] * (x - last[stage + 1]);
            last[stage] = x;
            x = y;
        }
        return last[4] = x;
    }

    HWY_INLINE Vec down(Vec earlier, Vec later) { return 0.5F * (chain(0, later) + chain(1, earlier)); }
};

/// Runs a waveshaper at 1, 2 or 4 times the rate.
struct Oversampler {
    std::array<HalfBand, 2> up;
    std::array<HalfBand, 2> down;

    void clear(Mask lanes) {
        for (HalfBand& filter : up) filter.clear(lanes);
        for (HalfBand& filter : down) filter.clear(lanes);
    }

    /// `shape` takes a sample and the frame that it belongs to.
    template <class Shape>
    void apply(int factor, Block& block, const Shape& shape) {
        if (factor == 1) {
            for (int frame = 0; frame < kTick; ++frame) block[frame] = shape(block[frame], frame);
        } else if (factor == 2) {
            for (int frame = 0; frame < kTick; ++frame) block[frame] = doubled<1>(block[frame], frame, shape);
        } else {
            for (int frame = 0; frame < kTick; ++frame) block[frame] = doubled<2>(block[frame], frame, shape);
        }
    }

private:
    template <int Times, class Shape>
    HWY_INLINE Vec doubled(Vec x, int frame, const Shape& shape) {
        if constexpr (Times == 0) {
            return shape(x, frame);
        } else {
            const Vec earlier = doubled<Times - 1>(up[Times - 1].chain(0, x), frame, shape);
            const Vec later = doubled<Times - 1>(up[Times - 1].chain(1, x), frame, shape);
            return down[Times - 1].down(earlier, later);
        }
    }
};

RUMORE_KERNEL_END
