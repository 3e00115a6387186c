#pragma once

#include "dsp/phasor.h"
#include "dsp/ramp.h"
#include "dsp/resonator.h"

RUMORE_KERNEL_BEGIN

/// A sum of sines with voices in lanes. Each tick starts resonators afresh from the exact phases.
template <int Count>
struct SineBank {
    using Gains = std::array<Vec, Count>;
    using Sweeps = std::array<Sweep, Count>;

    Gains last_gains;

    /// Adds the sines to `block`. Those at or above Nyquist are left out.
    void add(const Sweeps& sweeps, const Gains& gains, Mask fresh, Block& block) {
        Gains from;
        Gains changes;
        Vec moved = 0.0F;
        for (int index = 0; index < Count; ++index) {
            const Vec gain = only(sweeps[index].speed < 0.495F, gains[index]);
            from[index] = select(fresh, gain, last_gains[index]);
            changes[index] = gain - from[index];
            moved += abs(changes[index]);
            last_gains[index] = gain;
        }
        add_from<0, false>(sweeps, from, block);
        if (any(moved > 0.0F)) add_from<0, true>(sweeps, changes, block);
    }

private:
    /// Enough resonators to hide each other's latency, and few enough to stay in registers.
    static constexpr int kBatch = HWY_TARGET == HWY_AVX3 || HWY_ARCH_ARM_A64 ? 9 : 5;

    template <int First, bool FadeIn>
    static void add_from(const Sweeps& sweeps, const Gains& gains, Block& block) {
        constexpr int kSize = std::min(kBatch, Count - First);
        std::array<Resonator, kSize> sines;
#pragma GCC unroll 9
        for (int index = 0; index < kSize; ++index) {
            const Sweep& sweep = sweeps[First + index];
            sines[index] = Resonator::cosine(sweep.from - 0.25F, min(sweep.speed, 0.5F), gains[First + index]);
        }
        for (int frame = 0; frame < kTick; ++frame) {
            Vec sum = sines[0].next();
#pragma GCC unroll 9
            for (int index = 1; index < kSize; ++index) sum += sines[index].next();
            block[frame] += FadeIn ? sum * progress(frame) : sum;
        }
        if constexpr (First + kSize < Count) add_from<First + kSize, FadeIn>(sweeps, gains, block);
    }
};

RUMORE_KERNEL_END
