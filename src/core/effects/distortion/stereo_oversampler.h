// Takes a stereo tick to four times the rate and back, through polyphase IIR half-band filters. They delay the bass by
// about four frames. Both sides and both phases of a filter run together in one vector of four floats.
#pragma once

#include "core/dsp/oversampler.h"

RUMORE_KERNEL_BEGIN

class StereoOversampler {
public:
    static constexpr int kFactor = 4;

    /// In runs of four: two samples of the left side, then the same two of the right.
    using Samples = std::array<float, 2 * kFactor * kTick>;

    void up(const StereoRow& audio, Samples& samples) {
        Filters filters = up_;
        for (int frame = 0; frame < kTick; ++frame) {
            const float left = audio.left[frame];
            const float right = audio.right[frame];
            const Quad twice = filters.steep.run<0>(Quad{left, left, right, right}, HalfBand::kCoefficients);
            const Quad earlier = filters.gentle.run<0>(__builtin_shufflevector(twice, twice, 0, 0, 2, 2), kGentle);
            const Quad later = filters.gentle.run<0>(__builtin_shufflevector(twice, twice, 1, 1, 3, 3), kGentle);
            std::memcpy(&samples[8 * frame], &earlier, sizeof earlier);
            std::memcpy(&samples[8 * frame + 4], &later, sizeof later);
        }
        up_ = filters;
    }

    void down(const Samples& samples, StereoRow& audio) {
        Filters filters = down_;
        for (int frame = 0; frame < kTick; ++frame) {
            Quad earlier;
            Quad later;
            std::memcpy(&earlier, &samples[8 * frame], sizeof earlier);
            std::memcpy(&later, &samples[8 * frame + 4], sizeof later);
            earlier = filters.gentle.run<1>(earlier, kGentle);
            later = filters.gentle.run<1>(later, kGentle);
            const Quad twice = __builtin_shufflevector(earlier, later, 0, 4, 2, 6) +
                               __builtin_shufflevector(earlier, later, 1, 5, 3, 7);
            const Quad phases = 0.25F * filters.steep.run<1>(twice, HalfBand::kCoefficients);
            audio.left[frame] = phases[0] + phases[1];
            audio.right[frame] = phases[2] + phases[3];
        }
        down_ = filters;
    }

private:
    /// The compiler's own vector type, since Vec has the target's width and this work is four wide on every target.
    using Quad = float __attribute__((vector_size(4 * sizeof(float))));

    /// The second doubling has a wide transition band, so four all-passes give 110 dB.
    static constexpr std::array<std::array<float, 2>, 2> kGentle{
        {{0.0449412824F, 0.405337686F}, {0.178824723F, 0.753532148F}}};

    template <std::size_t Stages>
    struct AllPasses {
        Quad last[Stages + 1]{};  // NOLINT(*-avoid-c-arrays): a template argument would lose the vector attribute

        /// `First` is the chain that takes the earlier sample: 0 on the way up, and 1 on the way down.
        template <int First>
        HWY_INLINE Quad run(Quad x, const std::array<std::array<float, Stages>, 2>& chains) {
#pragma GCC unroll 4
            for (std::size_t stage = 0; stage < Stages; ++stage) {
                const float earlier = chains[First][stage];
                const float later = chains[1 - First][stage];
                const Quad y = last[stage] + Quad{earlier, later, earlier, later} * (x - last[stage + 1]);
                last[stage] = x;
                x = y;
            }
            return last[Stages] = x;
        }
    };

    struct Filters {
        AllPasses<4> steep;
        AllPasses<2> gentle;
    };

    Filters up_;
    Filters down_;
};

RUMORE_KERNEL_END
