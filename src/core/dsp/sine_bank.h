#pragma once

#include "core/dsp/phasor.h"
#include "core/dsp/ramp.h"
#include "core/dsp/resonator.h"

RUMORE_KERNEL_BEGIN

/// sin(2π (phase + speed · frame)) through one tick.
struct Sine {
    Vec phase;
    Vec speed;
};

/// A sum of sines with voices in lanes, by y[n+1] = 2 cos ω · y[n] − y[n−1]. That recurrence's rounding error grows
/// with n², so it restarts from the exact phases in the middle of each tick and runs outward both ways.
template <int Count>
struct SineBank {
    using Each = std::array<Vec, Count>;

    Each last_gains;

    /// The next tick fades in from silence.
    HWY_INLINE void clear(Mask lanes) {
        for (Vec& gain : last_gains) gain = except(lanes, gain);
    }

    /// Adds `sine_at(index)` to `block` for each index, but none that is too near Nyquist.
    template <class SineAt>
    void add(const SineAt& sine_at, const Each& gains, Mask fresh, Block& block) {
        InitialStates states;
        Each from;
        Each changes;
        Vec moved = 0.0F;
#pragma GCC unroll 9
        for (int index = 0; index < Count; ++index) {
            const Sine sine = sine_at(index);
            const Vec speed = min(sine.speed, 0.5F);
            const Resonator middle = Resonator::cosine(sine.phase - 0.25F + speed * float{kMiddle}, speed, 1.0F);
            states[index] = {middle.value - middle.difference, middle.value, 2.0F - middle.coefficient};

            const Vec gain = only(speed < kTopSpeed, gains[index]);
            from[index] = select(fresh, gain, last_gains[index]);
            changes[index] = gain - from[index];
            moved += abs(changes[index]);
            last_gains[index] = gain;
        }
        add_from<0, false>(states, from, block);
        if (any(moved > 0.0F)) add_from<0, true>(states, changes, block);
    }

private:
    static constexpr int kMiddle = kTick / 2;
    /// Enough sines to hide each other's latency, and few enough to stay in registers.
    static constexpr int kBatch = HWY_TARGET == HWY_AVX3 || HWY_ARCH_ARM_A64 ? 9 : 5;

    struct InitialState {
        Vec before_middle;
        Vec at_middle;
        Vec twice_cosine;
    };
    using InitialStates = std::array<InitialState, Count>;

    template <int First, bool FadeIn>
    static void add_from(const InitialStates& states, const Each& gains, Block& block) {
        constexpr int kSize = std::min(kBatch, Count - First);
        add_half<kSize, FadeIn, 1>(&states[First], &gains[First], block);
        add_half<kSize, FadeIn, -1>(&states[First], &gains[First], block);
        if constexpr (First + kSize < Count) add_from<First + kSize, FadeIn>(states, gains, block);
    }

    template <int Size, bool FadeIn, int Direction>
    static HWY_INLINE void add_half(const InitialState* states, const Vec* gains, Block& block) {
        std::array<Vec, Size> even;
        std::array<Vec, Size> odd;
#pragma GCC unroll 9
        for (int index = 0; index < Size; ++index) {
            even[index] = gains[index] * (Direction > 0 ? states[index].at_middle : states[index].before_middle);
            odd[index] = gains[index] * (Direction > 0 ? states[index].before_middle : states[index].at_middle);
        }
        // Outputs `now`, and overwrites the previous frame's values with the next frame's.
        const auto step = [&](const auto& now, auto& behind, int frame) {
            Vec sum = now[0];
#pragma GCC unroll 9
            for (int index = 0; index < Size; ++index) {
                if (index > 0) sum += now[index];
                behind[index] = states[index].twice_cosine * now[index] - behind[index];
            }
            block[frame] += FadeIn ? sum * progress(frame) : sum;
        };
        for (int frame = Direction > 0 ? kMiddle : kMiddle - 1; frame >= 0 && frame < kTick; frame += 2 * Direction) {
            step(even, odd, frame);
            step(odd, even, frame + Direction);
        }
    }
};

RUMORE_KERNEL_END
