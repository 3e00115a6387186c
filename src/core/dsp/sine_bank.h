#pragma once

#include "core/dsp/folded_frames.h"
#include "core/dsp/phasor.h"
#include "core/dsp/ramp.h"
#include "core/dsp/resonator.h"

RUMORE_KERNEL_BEGIN

/// gain · sin(2π (phase + speed · frame)) through one tick.
struct Sine {
    Vec phase;
    Vec speed;
    Vec gain;
};

/// A sum of sines with voices in lanes, by y[n+1] = 2 cos ω · y[n] − y[n−1]. That recurrence's rounding error grows
/// with n², so it restarts from the exact phases in the middle of each tick and runs outward both ways.
template <int Count>
class SineBank {
public:
    /// The next tick fades in from silence.
    void clear(Fold fold, Mask lanes) {
        lanes = fold.repeat(lanes);
        for (Vec& gain : last_gains_.as(fold)) gain = except(lanes, gain);
    }

    /// Adds the sines to `block`, but none that is too near Nyquist. `sine_at(vector)` gives them folded.
    template <class SineAt>
    HWY_INLINE void add(Fold fold, const SineAt& sine_at, Mask fresh, Block& block) {
        Each& last_gains = last_gains_.as(fold);
        fresh = fold.repeat(fresh);
        Starts starts;
        Each from;
        Each changes;
        Vec moved = 0.0F;
        const int vectors = fold.vectors_for(Count);
        int vector = 0;
        do {
            const Sine sine = sine_at(vector);
            const Vec speed = min(sine.speed, 0.5F);
            const Resonator middle = Resonator::cosine(sine.phase - 0.25F + speed * float{kMiddle}, speed, 1.0F);
            starts.before_middle[vector] = middle.value - middle.difference;
            starts.at_middle[vector] = middle.value;
            starts.twice_cosine[vector] = 2.0F - middle.coefficient;

            const Vec gain = only(speed < kTopSpeed, sine.gain);
            from[vector] = select(fresh, gain, last_gains[vector]);
            changes[vector] = gain - from[vector];
            last_gains[vector] = gain;
            if (!fold.flat() && vector == vectors - 1) {
                const Mask real = fold.item_numbers(vector) < float{Count};
                for (Each* each : {&starts.before_middle, &starts.at_middle, &starts.twice_cosine, &from, &changes})
                    (*each)[vector] = only(real, (*each)[vector]);
            }
            moved += abs(changes[vector]);
        } while (++vector < vectors);
        add_with<false>(fold, starts, from, block);
        if (any(moved > 0.0F)) add_with<true>(fold, starts, changes, block);
    }

private:
    using Each = std::array<Vec, Count>;

    static constexpr int kMiddle = kTick / 2;
    /// Enough sines to hide each other's latency, and few enough to stay in registers.
    static constexpr int kBatch = HWY_TARGET == HWY_AVX3 || HWY_ARCH_ARM_A64 ? 9 : 5;

    struct Starts {
        Each before_middle;
        Each at_middle;
        Each twice_cosine;
    };

    template <bool FadeIn>
    static HWY_NOINLINE void add_with(Fold fold, const Starts& starts, const Each& gains, Block& block) {
        const auto add_frame = [&](int frame, Vec sum) { block[frame] += FadeIn ? sum * progress(frame) : sum; };
        if (fold.flat()) return run<0, Count>(starts, gains, add_frame);
        // With few voices the sines stay side by side in the lanes, and are summed afterward.
        with_width(fold, [&]<int Width>() __attribute__((always_inline)) {
            constexpr int kVectors = (Count * Width + kLanes - 1) / kLanes;
            static_assert(kLanes == 1 || kVectors <= kBatch);
            Block sums;
            run<0, kVectors>(starts, gains, [&](int frame, Vec sum) { sums[frame] = sum; });
            sum_items<Width>(sums);
#pragma GCC unroll 8
            for (int frame = 0; frame < kTick; ++frame)
                add_frame(frame, load_repeated<Width>(floats_of(sums) + frame * Width));
        });
    }

    /// Calls `use(frame, sum)` for each frame of each batch of vectors.
    template <int First, int End, class Use>
    static HWY_INLINE void run(const Starts& starts, const Each& gains, const Use& use) {
        constexpr int kSize = std::min(kBatch, End - First);
        run_half<First, kSize, 1>(starts, gains, use);
        run_half<First, kSize, -1>(starts, gains, use);
        if constexpr (First + kSize < End) run<First + kSize, End>(starts, gains, use);
    }

    template <int First, int Size, int Direction, class Use>
    static HWY_INLINE void run_half(const Starts& starts, const Each& gains, const Use& use) {
        std::array<Vec, Size> even;
        std::array<Vec, Size> odd;
        std::array<Vec, Size> twice_cosine;
#pragma GCC unroll 9
        for (int index = 0; index < Size; ++index) {
            const int at = First + index;
            even[index] = gains[at] * (Direction > 0 ? starts.at_middle : starts.before_middle)[at];
            odd[index] = gains[at] * (Direction > 0 ? starts.before_middle : starts.at_middle)[at];
            twice_cosine[index] = starts.twice_cosine[at];
        }
        // Outputs `now`, and overwrites the previous frame's values with the next frame's.
        const auto step = [&](const auto& now, auto& behind, int frame) {
            Vec sum = now[0];
#pragma GCC unroll 9
            for (int index = 0; index < Size; ++index) {
                if (index > 0) sum += now[index];
                behind[index] = twice_cosine[index] * now[index] - behind[index];
            }
            use(frame, sum);
        };
        for (int frame = Direction > 0 ? kMiddle : kMiddle - 1; frame >= 0 && frame < kTick; frame += 2 * Direction) {
            step(even, odd, frame);
            step(odd, even, frame + Direction);
        }
    }

    FoldedState<Count> last_gains_;
};

RUMORE_KERNEL_END
