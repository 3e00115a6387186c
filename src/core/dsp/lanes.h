// Transposes audio between the two SIMD layouts: consecutive frames in the lanes, and one voice in each lane.
#pragma once

#include "core/dsp/folded_frames.h"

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

/// Writes the sum over the voices of each frame of a folded block to `row`.
template <int Width = kLanes>
inline void sum_voices(Fold fold, const Block& folded, Row& row) {
    if constexpr (Width > 1) {
        if (fold.width() < Width) return sum_voices<Width / 2>(fold, folded, row);
    }
    for (int vector = 0; vector < kTick / kLanes; ++vector)
        store(&row[vector * kLanes], sum_each<Width>(&folded[vector * Width]));
}

#if HWY_TARGET != HWY_SCALAR
/// Four frames from the first of `rows`, four from the fifth, and so on for as many as fill the lanes.
template <class Lanes, class VoiceRow>
HWY_INLINE auto load_quads(Lanes lanes, const VoiceRow* rows, int frame) {
    if constexpr (hn::MaxLanes(Lanes()) == 4) {
        return hn::LoadU(lanes, &(*rows)[frame]);
    } else {
        const hn::Half<Lanes> half;
        return hn::Combine(lanes, load_quads(half, rows + hn::MaxLanes(half), frame), load_quads(half, rows, frame));
    }
}

/// Transposes in squares of four, as shuffles that stay within 128 bits are the quick ones.
template <class QuadsAt, class Use>
HWY_INLINE void transpose_quads(const QuadsAt& quads_at, const Use& use) {
    const auto low = [](Vec a, Vec b) { return Vec(hn::InterleaveLower(Floats(), a.raw, b.raw)); };
    const auto high = [](Vec a, Vec b) { return Vec(hn::InterleaveUpper(Floats(), a.raw, b.raw)); };
#pragma GCC unroll 8
    for (int frame = 0; frame < kTick; frame += 4) {
        const std::array<Vec, 4> in{quads_at(0, frame), quads_at(1, frame), quads_at(2, frame), quads_at(3, frame)};
        const std::array<Vec, 4> half{low(in[0], in[2]), low(in[1], in[3]), high(in[0], in[2]), high(in[1], in[3])};
        use(frame, low(half[0], half[1]));
        use(frame + 1, high(half[0], half[1]));
        use(frame + 2, low(half[2], half[3]));
        use(frame + 3, high(half[2], half[3]));
    }
}
#endif

/// Takes a row for each voice, and calls `use(frame, voices)` for each frame in turn. Idle lanes hold any voice.
/// The tick begins at `start` in each row.
template <class VoiceRow, class Use>
HWY_INLINE void each_frame_of(const std::array<VoiceRow, kLanes>& rows, [[maybe_unused]] Fold fold, const Use& use,
                              int start = 0) {
#if HWY_TARGET != HWY_SCALAR
    if (kLanes > 4 && fold.width() > 4)
        return transpose_quads([&](int row, int frame) { return Vec(load_quads(Floats(), &rows[row], start + frame)); },
                               use);
    if (fold.width() > 1)
        return transpose_quads(
            [&](int row, int frame) { return Vec(hn::LoadDup128(Floats(), &rows[row][start + frame])); }, use);
#endif
#pragma GCC unroll 32
    for (int frame = 0; frame < kTick; ++frame) use(frame, Vec(rows[0][start + frame]));
}

/// Turns a row for each voice into a block with the voices in lanes.
template <class VoiceRow>
inline void rows_to_block(const std::array<VoiceRow, kLanes>& rows, Block& block, Fold fold = {}, int start = 0) {
    each_frame_of(rows, fold, [&](int frame, Vec voices) { block[frame] = voices; }, start);
}

/// The same for a block with its frames folded.
template <class VoiceRow>
inline void rows_to_folded(const std::array<VoiceRow, kLanes>& rows, Block& block, Fold fold, int start = 0) {
    if (fold.flat() || fold.width() > 4) {
        rows_to_block(rows, block, fold, start);
        if (!fold.flat()) fold_frames(fold, block, block);
        return;
    }
    with_width(fold, [&]<int Width>() __attribute__((always_inline)) {
        for (int frame = 0; frame < kTick; frame += kLanes) {
            const auto row = [&](int lane) { return load(&rows[lane][start + frame]).raw; };
            float* const to = floats_of(block) + frame * Width;
            if constexpr (Width == 1) store(to, Vec(row(0)));
            if constexpr (Width == 2) hn::StoreInterleaved2(row(0), row(1), Floats(), to);
            if constexpr (Width == 4) hn::StoreInterleaved4(row(0), row(1), row(2), row(3), Floats(), to);
        }
    });
}

inline void clear(std::array<Row, kLanes>& rows) {
#pragma GCC unroll 32
    for (int frame = 0; frame < kTick * kLanes; frame += kLanes) store(&rows[frame / kTick][frame % kTick], 0.0F);
}

inline void clear(Block& block) {
#pragma GCC unroll 32
    for (Vec& frame : block) frame = 0.0F;
}

/// An assignment would be compiled to a string instruction, which is slow to start.
inline void copy(const Block& from, Block& to) {
#pragma GCC unroll 32
    for (int frame = 0; frame < kTick; ++frame) to[frame].raw = from[frame].raw;
}

RUMORE_KERNEL_END
