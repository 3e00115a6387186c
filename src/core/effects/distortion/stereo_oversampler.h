// Takes a stereo tick to four times the rate and back, through polyphase IIR half-band filters. They delay the bass by
// about four frames. Both sides and both phases of a filter run together in one Quad.
#pragma once

#include <span>

#include "core/dsp/oversampler.h"
#include "core/dsp/quad.h"

RUMORE_KERNEL_BEGIN

class StereoOversampler {
public:
    /// In a tick at the higher rate, left and right in turn.
    static constexpr int kSamples = 2 * 4 * kTick;

    void up(const StereoRow& audio, std::span<float, kSamples> samples) {
        Filters filters = up_;
        for (int frame = 0; frame < kTick; ++frame) {
            const float left = audio.left[frame];
            const float right = audio.right[frame];
            const Quad twice = filters.steep.run<0>(Quad{left, right, left, right}, HalfBand::kCoefficients);
            const Quad earlier =
                filters.gentle.run<0>(__builtin_shufflevector(twice, twice, 0, 1, 0, 1), HalfBand::kGentle);
            const Quad later =
                filters.gentle.run<0>(__builtin_shufflevector(twice, twice, 2, 3, 2, 3), HalfBand::kGentle);
            store_quad(&samples[8 * frame], earlier);
            store_quad(&samples[8 * frame + 4], later);
        }
        up_ = filters;
    }

    void down(std::span<const float, kSamples> samples, StereoRow& audio) {
        Filters filters = down_;
        for (int frame = 0; frame < kTick; ++frame) {
            const Quad earlier = filters.gentle.run<1>(load_quad(&samples[8 * frame]), HalfBand::kGentle);
            const Quad later = filters.gentle.run<1>(load_quad(&samples[8 * frame + 4]), HalfBand::kGentle);
            const Quad twice = __builtin_shufflevector(earlier, later, 0, 1, 4, 5) +
                               __builtin_shufflevector(earlier, later, 2, 3, 6, 7);
            const Quad phases = 0.25F * filters.steep.run<1>(twice, HalfBand::kCoefficients);
            audio.left[frame] = phases[0] + phases[2];
            audio.right[frame] = phases[1] + phases[3];
        }
        down_ = filters;
    }

private:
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
                const Quad y = last[stage] + Quad{earlier, earlier, later, later} * (x - last[stage + 1]);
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
