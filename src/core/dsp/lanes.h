// Transposes audio between the two SIMD layouts: consecutive frames in the lanes, and one voice in each lane.
#pragma once

#include "core/dsp/vector.h"

RUMORE_KERNEL_BEGIN

using Square = std::array<Vec, kLanes>;

HWY_INLINE void transpose(Square& square) {
#pragma GCC unroll 4
    for (int pass = 1; pass < kLanes; pass *= 2) {
        Square next;
#pragma GCC unroll 8
        for (int pair = 0; pair < kLanes / 2; ++pair) {
            next[pair] = even_lanes(square[2 * pair], square[2 * pair + 1]);
            next[pair + kLanes / 2] = odd_lanes(square[2 * pair], square[2 * pair + 1]);
        }
#pragma GCC unroll 16
        for (int row = 0; row < kLanes; ++row) square[row] = next[row];
    }
}

/// Lane i of the result is the sum of all the lanes of vectors[i].
template <int Count = kLanes>
HWY_INLINE Vec sum_each(const Vec* vectors) {
    if constexpr (Count == 1) {
        return vectors[0];
    } else {
        const Vec low = sum_each<Count / 2>(vectors);
        const Vec high = sum_each<Count / 2>(vectors + Count / 2);
        return even_lanes(low, high) + odd_lanes(low, high);
    }
}

/// Adds the sum over the lanes of each frame to `row`.
inline void add_lanes(const Block& block, Row& row) {
    for (int frame = 0; frame < kTick; frame += kLanes) add_to(&row[frame], sum_each(&block[frame]));
}

/// Turns a row for each voice into a block with the voices in lanes.
template <class VoiceRow>
inline void rows_to_block(const std::array<VoiceRow, kLanes>& rows, Block& block) {
    for (int frame = 0; frame < kTick; frame += kLanes) {
        Square square;
#pragma GCC unroll 16
        for (int lane = 0; lane < kLanes; ++lane) square[lane] = load(&rows[lane][frame]);
        transpose(square);
#pragma GCC unroll 16
        for (int offset = 0; offset < kLanes; ++offset) block[frame + offset] = square[offset];
    }
}

inline void clear(std::array<Row, kLanes>& rows) {
#pragma GCC unroll 32
    for (int frame = 0; frame < kTick * kLanes; frame += kLanes) store(&rows[frame / kTick][frame % kTick], 0.0F);
}

inline void clear(Block& block) {
#pragma GCC unroll 32
    for (Vec& frame : block) frame = 0.0F;
}

RUMORE_KERNEL_END
