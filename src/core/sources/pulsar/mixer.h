#pragma once

#include "core/voice/mix.h"

RUMORE_KERNEL_BEGIN

/// A tick for each channel and voice, since pulsarets are rendered with consecutive frames in the SIMD lanes.
using VoiceRows = std::array<std::array<Row, kLanes>, 2>;

/// Adds pulsarets to their voices' rows through a train's fader. `Moving` is false while the gain is constant.
template <int Sides, bool Moving>
class PulsaretMixer {
public:
    PulsaretMixer(const Fader& fader, VoiceRows& rows) : lines_{fader.left, fader.right}, rows_(rows) {}

    /// `sound(frame)` gives the vector of the pulsaret that starts at that frame of the tick.
    template <class Sound>
    HWY_INLINE void add(int lane, std::array<float, 2> gains, const Sound& sound) const {
        std::array<Line, Sides> levels;
        for (int side = 0; side < Sides; ++side) {
            levels[side] = {lines_[side].value[lane] * gains[side], lines_[side].step[lane] * gains[side]};
        }
#pragma GCC unroll 8
        for (int frame = 0; frame < kTick; frame += kLanes) {
            const Vec samples = sound(frame);
            for (int side = 0; side < Sides; ++side) {
                Vec level = levels[side].value;
                if constexpr (Moving) level += levels[side].step * (lane_numbers() + static_cast<float>(frame + 1));
                add_to(&rows_[side][lane][frame], samples * level);
            }
        }
    }

private:
    std::array<Line, 2> lines_;
    VoiceRows& rows_;
};

/// Adds rows that were mixed at unity gain, through a fader that has a deviation.
inline void add_traced_rows(const VoiceRows& unity, int sides, const Fader& fader, VoiceRows& rows) {
    for (int side = 0; side < sides; ++side) {
        Block gains;
        fader.trace(side, gains);
        for (int lane = 0; lane < kLanes; ++lane) {
            for (int frame = 0; frame < kTick; ++frame)
                rows[side][lane][frame] += unity[side][lane][frame] * gains[frame][lane];
        }
    }
}

RUMORE_KERNEL_END
