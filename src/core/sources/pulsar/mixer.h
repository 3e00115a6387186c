#pragma once

#include "core/sources/pulsar/onsets.h"
#include "core/voice/mix.h"

RUMORE_KERNEL_BEGIN

/// A tick for each channel and voice, since pulsarets are rendered with consecutive frames in the SIMD lanes.
using VoiceRows = std::array<std::array<Row, kLanes>, 2>;

/// How the faders move within a tick, from the cheapest to the dearest.
enum class FaderMotion : std::uint8_t { Still, Ramped, Traced };

/// What fast modulators add to the faders' ramps, for each side, train and voice.
using TrackDeviations = std::array<std::array<std::array<Row, kLanes>, pulsar::kTrains>, 2>;

/// The faders of all tracks through one tick, for each side.
struct TrackFaders {
    FaderMotion motion;
    TrackDeviations* deviations;  ///< Filled only in the few ticks that are `Traced`.
    alignas(Vec) std::array<TrackValues, 2> values;
    std::array<TrackValues, 2> steps;

    HWY_INLINE void set(int train, const Fader& fader) {
        const int track = train * kLanes;
        store(&values[0][track], fader.left.value);
        store(&values[1][track], fader.right.value);
        store(&steps[0][track], fader.left.step);
        store(&steps[1][track], fader.right.step);
        if (any((fader.left.step != 0.0F) | (fader.right.step != 0.0F))) motion = std::max(motion, FaderMotion::Ramped);
        if (fader.deviation != nullptr) [[unlikely]]
            set_deviation(train, fader);
    }

    [[nodiscard]] HWY_INLINE Line line(int side, int train) const {
        const int track = train * kLanes;
        return {load(&values[side][track]), load(&steps[side][track])};
    }

private:
    HWY_NOINLINE void set_deviation(int train, const Fader& fader) {
        if (motion != FaderMotion::Traced) *deviations = {};
        motion = FaderMotion::Traced;
        for (int side = 0; side < 2; ++side) {
            const Vec weight = side == 0 ? fader.weights.left : fader.weights.right;
            for (int lane = 0; lane < kLanes; ++lane) {
                for (int frame = 0; frame < kTick; ++frame)
                    (*deviations)[side][train][lane][frame] = weight[lane] * (*fader.deviation)[frame][lane];
            }
        }
    }
};

/// A product whose last multiplication is left to the mixer, which fuses it with its own addition.
struct Factors {
    Vec early;
    Vec late;

    HWY_INLINE Vec operator*(Vec level) const { return early * level * late; }
};

/// Adds pulsarets to their voices' rows through their tracks' faders.
template <int Sides, FaderMotion Motion>
class PulsaretMixer {
public:
    PulsaretMixer(const TrackFaders& faders, VoiceRows& rows) : faders_(faders), rows_(rows) {}

    /// `sound(frame)` gives the vector of the pulsaret that starts at that frame of the tick.
    template <class Sound>
    HWY_INLINE void add(std::size_t track, std::array<float, 2> gains, const Sound& sound) const {
        const std::size_t lane = track % kLanes;
        std::array<Line, Sides> levels;
        for (int side = 0; side < Sides; ++side) {
            levels[side] = {Vec(faders_.values[side][track]) * gains[side],
                            Vec(faders_.steps[side][track]) * gains[side]};
        }
#pragma GCC unroll 8
        for (int frame = 0; frame < kTick; frame += kLanes) {
            const auto samples = sound(frame);
#pragma GCC unroll 2
            for (int side = 0; side < Sides; ++side) {
                Vec level = levels[side].value;
                if constexpr (Motion != FaderMotion::Still)
                    level += levels[side].step * (lane_numbers() + static_cast<float>(frame + 1));
                if constexpr (Motion == FaderMotion::Traced)
                    level += gains[side] * load(&(*faders_.deviations)[side][track / kLanes][lane][frame]);
                add_to(&rows_[side][lane][frame], samples * level);
            }
        }
    }

private:
    const TrackFaders& faders_;
    VoiceRows& rows_;
};

RUMORE_KERNEL_END
