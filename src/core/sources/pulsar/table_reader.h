// Interpolated wavetable lookup, at a different position in each lane.
#pragma once

#include "core/dsp/maths.h"
#include "core/sources/pulsar/wave_tables.h"

RUMORE_KERNEL_BEGIN

/// Fills a vector with runs of four entries, one for each index.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_runs(Tag tag, const float* entries, const std::uint32_t* indices) {
    if constexpr (hn::MaxLanes(Tag()) == 4) {
        return LoadU(tag, entries + *indices);
    } else {
        const hn::Half<Tag> half;
        return Combine(tag, load_runs(half, entries, indices + hn::MaxLanes(Tag()) / 8),
                       load_runs(half, entries, indices));
    }
}

/// The three entries from each lane's index on; a fourth must be there to read. One short load a lane and a few
/// shuffles are faster than three gathers, which NEON does not have at all.
HWY_INLINE std::array<Vec, 3> gather_three(const float* entries, Bits index) {
#if HWY_TARGET == HWY_SCALAR
    return {gather(entries, index), gather(entries + 1, index), gather(entries + 2, index)};
#else
    std::array<std::uint32_t, kLanes> indices;
    store(indices.data(), index);
    std::array<Vec, 4> runs;
    for (int part = 0; part < 4; ++part) runs[part] = load_runs(Floats(), entries, &indices[part * kLanes / 4]);
    const Vec low = even_lanes(runs[0], runs[1]);
    const Vec high = even_lanes(runs[2], runs[3]);
    return {even_lanes(low, high), even_lanes(odd_lanes(runs[0], runs[1]), odd_lanes(runs[2], runs[3])),
            odd_lanes(low, high)};
#endif
}

/// A quadratic B-spline, whose images at four entries a frame are 54 dB down or more.
HWY_INLINE Vec read_table(const pulsar::WaveTable& table, Vec turns) {
    const Vec position =
        clamp(turns * table.entries_per_cycle + table.origin, 1.0F, static_cast<float>(table.entries.size() - 3));
    const Vec nearest = round(position);
    const Vec offset = position - nearest;
    const auto [before, here, after] = gather_three(table.entries.data(), to_int(nearest - 1.0F));
    return here + 0.5F * (square(0.5F - offset) * (before - here) + square(0.5F + offset) * (after - here));
}

RUMORE_KERNEL_END
