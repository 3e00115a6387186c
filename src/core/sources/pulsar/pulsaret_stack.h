// Trains at one pitch start their pulsarets together. While their shapes stand still, that is one pulsaret, which is
// made once and kept as a polynomial for each frame, like a piece but at its exact length.
#pragma once

#include "core/sources/pulsar/pieces.h"
#include "core/sources/pulsar/shape_settings.h"

RUMORE_KERNEL_BEGIN

/// One train's part of a stack. Its speed is 0 if it has none.
struct StackLayer {
    float speed;
    float position;
    float fm_depth;
    float fm_ratio;
    std::array<float, 2> gains;
    std::uint32_t shape;
    std::uint64_t sounds;
    bool rings;  ///< It is not smooth enough to end where its envelope does.

    bool operator==(const StackLayer&) const = default;
};

class PulsaretStack {
public:
    using Layers = std::array<StackLayer, pulsar::kTrains>;

    /// The longest pulsaret, in frames.
    static constexpr float kLongest = 384;

    [[nodiscard]] const Layers& layers() const { return layers_; }

    /// How long it sounds before its onset.
    [[nodiscard]] float lead() const { return lead_; }

    /// How many ticks' worth of frames cover it, from the start of the vector in which it begins.
    [[nodiscard]] int ticks() const { return ticks_; }

    /// `settings` are each layer's own, which it has in `lane`.
    void make(const Layers& layers, const std::array<const ShapeSettings*, pulsar::kTrains>& settings, int lane);

    /// Where to read it in each lane.
    struct Places {
        Bits frame;
        Vec fraction;

        /// `age` is that of the first frame to be read.
        explicit HWY_INLINE Places(Vec age) {
            const Vec whole = round(min(age, 0.0F));
            frame = to_int(whole + float{kOnset});
            fraction = min(age, 0.0F) - whole;
        }
    };

    [[nodiscard]] HWY_INLINE Frames read(int side, std::size_t frame, Vec fraction, int tick) const {
        const Weights* const lowest = weights_[side].data();
        const Weights* weights = lowest + terms_[tick] - 1;
        frame += std::size_t{kTick} * tick;
        Frames sums;
#pragma GCC unroll 8
        for (std::size_t at = 0; at < sums.size(); ++at) sums[at] = load(weights->data() + frame + at * kLanes);
#pragma GCC unroll 1
        while (weights != lowest) {
            const float* const next = (--weights)->data() + frame;
#pragma GCC unroll 8
            for (std::size_t at = 0; at < sums.size(); ++at) sums[at] = sums[at] * fraction + load(next + at * kLanes);
        }
        return sums;
    }

private:
    static constexpr int kOnset = kTick;  ///< The frame on which it falls. Before it is room for ringing and a vector.
    static constexpr int kFrames = 3 * pulsar::Piece::kFrames;
    static_assert(kOnset + kLongest + 2 * kPieceRinging + kLanes <= kFrames - 0.5F * kTick);

    /// Polynomials are shortened so many at a time, which is the same on every target.
    static constexpr int kSpan = 16;

    using Weights = std::array<float, kFrames>;
    using Series = std::array<Weights, pulsar::FilterKernels::kTerms>;  ///< [n][frame] is the weight of timeⁿ.

    void add(const StackLayer& layer, const ShapeSettings& settings, int lane);
    static float peak_of(const Weights& weights, int from, int to);
    static int shorten(Series& series, int from, float allowed);

    float lead_ = 0;
    int ticks_ = 0;
    std::array<int, kFrames / kTick> terms_{};  ///< For each tick: once the short layers have ended it takes fewer.
    Layers layers_{};
    alignas(Row) std::array<Series, 2> weights_{};
};

RUMORE_KERNEL_END
