// A recursive filter cannot have consecutive frames in its lanes, so it has the two sides there.
#pragma once

#include "core/dsp/vector.h"

RUMORE_KERNEL_BEGIN

/// How many vectors the two sides take: one, or two in scalar code.
inline constexpr int kStereoVectors = kLanes == 1 ? 2 : 1;

/// One of those vectors, for a value on each side.
inline Vec by_side(int vector, float left, float right) {
    return select(lane_numbers() + static_cast<float>(vector) == 0.0F, Vec(left), Vec(right));
}

inline void to_lanes(const StereoRow& audio, int vector, Block& block) {
    for (int frame = 0; frame < kTick; ++frame) block[frame] = by_side(vector, audio.left[frame], audio.right[frame]);
}

inline void from_lanes(const Block& block, int vector, StereoRow& audio) {
    for (int lane = 0; lane < 2 / kStereoVectors; ++lane) {
        Row& row = vector + lane == 0 ? audio.left : audio.right;
        for (int frame = 0; frame < kTick; ++frame) row[frame] = block[frame][lane];
    }
}

RUMORE_KERNEL_END
