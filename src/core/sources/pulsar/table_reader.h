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

/// The four entries from each lane's index on. One short load a lane and a few shuffles are faster than four
/// gathers, which NEON does not have at all.
HWY_INLINE std::array<Vec, 4> gather_four(const float* entries, Bits index) {
#if HWY_TARGET == HWY_SCALAR
    return {gather(entries, index), gather(entries + 1, index), gather(entries + 2, index), gather(entries + 3, index)};
#else
    std::array<std::uint32_t, kLanes> indices;
    store(indices.data(), index);
    std::array<Vec, 4> runs;
    for (int part = 0; part < 4; ++part) runs[part] = load_runs(Floats(), entries, &indices[part * kLanes / 4]);
    const std::array<Vec, 2> even{even_lanes(runs[0], runs[1]), even_lanes(runs[2], runs[3])};
    const std::array<Vec, 2> odd{odd_lanes(runs[0], runs[1]), odd_lanes(runs[2], runs[3])};
    return {even_lanes(even[0], even[1]), even_lanes(odd[0], odd[1]), odd_lanes(even[0], even[1]),
            odd_lanes(odd[0], odd[1])};
#endif
}

/// A cubic B-spline, whose images at four entries a frame are 70 dB down or more.
HWY_INLINE Vec read_table(const pulsar::WaveTable& table, Vec turns) {
    const Vec position = clamp(turns * table.entries_per_cycle + (table.origin - 1), 0.0F,
                               static_cast<float>(static_cast<int>(table.entries.size()) - 4));
    const Bits index = to_int(position);
    const Vec t = position - to_float(index);
    const Vec rest = 1.0F - t;
    const auto [before, from, to, after] = gather_four(table.entries.data(), index);
    // The straight line between the middle two, bent by the second difference at each.
    const Vec slope = to - from;
    const Vec bend = rest * rest * rest * (slope - (from - before)) + t * t * t * (after - to - slope);
    return from + t * slope + bend * (1.0F / 6);
}

/// Where a length lies in a mipmap whose level 0 is `longest` frames long.
HWY_INLINE float mipmap_level(int longest, float frames) {
    return pulsar::WaveTable::kLevelsPerOctave * first(log2(static_cast<float>(longest) / frames));
}

/// Two neighbouring levels, blended so that a sweep does not jump from one to the next.
struct TablePair {
    const pulsar::WaveTable* bright;
    const pulsar::WaveTable* dark = nullptr;
    float dark_share = 0;

    [[nodiscard]] HWY_INLINE float ringing() const { return (dark != nullptr ? dark : bright)->ringing(); }

    [[nodiscard]] HWY_INLINE Vec read(Vec turns) const {
        const Vec value = read_table(*bright, turns);
        return dark != nullptr ? mix(value, read_table(*dark, turns), dark_share) : value;
    }
};

/// The sum of those of so many `cycles` that reach into a vector of frames, which are `step` cycles apart.
HWY_INLINE Vec read_cycles(const TablePair& table, Vec turns, float step, float cycles) {
    if (cycles == 1) return table.read(turns);
    const float margin = table.ringing();
    const float start = first(turns);
    const float until = std::min(start + kLanes * step + margin, cycles);
    Vec sum = 0.0F;
    for (int cycle = static_cast<int>(std::clamp(start - margin, 0.0F, cycles)); static_cast<float>(cycle) < until;
         ++cycle)
        sum += table.read(turns - static_cast<float>(cycle));
    return sum;
}

/// The cycle repeated for ever, at any position in each lane.
HWY_INLINE Vec read_endless(const TablePair& table, Vec turns) {
    const float margin = table.ringing();
    Vec sum = 0.0F;
    for (Vec at = fraction(turns + margin) - margin; any(at < 1 + margin); at += 1.0F) sum += table.read(at);
    return sum;
}

RUMORE_KERNEL_END
