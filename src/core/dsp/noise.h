#pragma once

#include "core/dsp/hash.h"
#include "core/dsp/maths.h"

RUMORE_KERNEL_BEGIN

/// rumore::draw in each lane.
HWY_INLINE Bits draw(Bits seed, Bits count) {
    Bits bits = seed + (count + 1U) * kHashStride;
    bits = (bits ^ shift_right<16>(bits)) * kHashFirst;
    bits = (bits ^ shift_right<15>(bits)) * kHashSecond;
    return bits ^ shift_right<16>(bits);
}

/// Uniform within ±1.
HWY_INLINE Vec bipolar(Bits random) { return to_float(random) * 0x1p-31F; }

/// Uniform between 0 and 1, and never either.
HWY_INLINE Vec unipolar(Bits random) { return to_float(shift_right<9>(random)) * 0x1p-23F + 0x1p-24F; }

/// Uniform within ±1. A linear congruential generator is the cheapest there is, and its weak low bits are far below
/// hearing.
struct WhiteNoise {
    Bits state;

    static constexpr float kUnit = 0x1p-31F;
    static constexpr std::uint32_t kMultiplier = 1664525, kIncrement = 1013904223;

    HWY_INLINE Vec next() { return next_whole() * kUnit; }

    /// In units of kUnit, for a loop that has a gain to put it in.
    HWY_INLINE Vec next_whole() {
        state = state * kMultiplier + kIncrement;
        return to_float(state);
    }

    /// A tick of the first lane's `next_whole`, as a row of frames.
    HWY_INLINE void next_row(Vec* row) {
        // Any number of steps is one multiplication and one addition.
        static constexpr auto kLeaps = [] {
            std::array<std::array<std::uint32_t, kTick>, 2> leaps{{{kMultiplier}, {kIncrement}}};
            for (int frame = 1; frame < kTick; ++frame) {
                leaps[0][frame] = leaps[0][frame - 1] * kMultiplier;
                leaps[1][frame] = leaps[1][frame - 1] * kMultiplier + kIncrement;
            }
            return leaps;
        }();
        const std::uint32_t before = state[0];
        for (int frame = 0; frame < kTick; frame += kLanes) {
            const auto leap = [&](int term) { return Bits(hn::LoadU(Words(), &kLeaps[term][frame])); };
            row[frame / kLanes] = to_float(Bits(before) * leap(0) + leap(1));
        }
        state = before * kLeaps[0].back() + kLeaps[1].back();
    }
};

/// The gain that keeps a noise's spectral density the same at every rate.
inline float noise_scale(float rate) { return std::sqrt(rate / kReferenceRate); }

RUMORE_KERNEL_END
