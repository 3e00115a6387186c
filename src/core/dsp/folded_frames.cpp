#include "core/dsp/folded_frames.h"

RUMORE_KERNEL_BEGIN

void fold_frames(Fold fold, const Block& flat, Block& folded, int first_lane) {
    const float* const from = floats_of(flat) + first_lane;
    with_width(fold, [&]<int Width>() __attribute__((always_inline)) {
#pragma GCC unroll 16
        for (int frame = 0; frame < kTick; frame += kLanes / Width)
            folded[frame * Width / kLanes] = folded_vector<Width>(from + frame * kLanes);
        // Fold::get reads the last frame's idle lanes from here.
        if constexpr (Width < kLanes) folded[kTick * Width / kLanes] = 0.0F;
    });
}

void unfold_frames(Fold fold, const Block& folded, Block& flat) {
    const float* const from = floats_of(folded);
    with_width(fold, [&]<int Width>() __attribute__((always_inline)) {
#pragma GCC unroll 32
        for (int frame = kTick - 1; frame >= 0; --frame) flat[frame] = load_repeated<Width>(from + frame * Width);
    });
}

RUMORE_KERNEL_END
