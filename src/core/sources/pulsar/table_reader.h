// Interpolated wavetable lookup, at a different position in each lane.
#pragma once

#include "core/dsp/maths.h"
#include "core/sources/pulsar/wave_tables.h"

RUMORE_KERNEL_BEGIN

/// Fills a vector with runs of four entries, one for every fourth index.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_runs(Tag tag, const float* entries, const std::uint32_t* indices) {
    if constexpr (hn::MaxLanes(Tag()) == 4) {
        return LoadU(tag, entries + *indices);
    } else {
        const hn::Half<Tag> half;
        return Combine(tag, load_runs(half, entries, indices + hn::MaxLanes(Tag()) / 2),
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
    for (int part = 0; part < 4; ++part) runs[part] = load_runs(Floats(), entries, &indices[part]);
    // A transposition of 4 by 4 within each 128 bits.
    const auto lower = [](Vec a, Vec b) -> Vec { return hn::InterleaveLower(Floats(), a.raw, b.raw); };
    const auto upper = [](Vec a, Vec b) -> Vec { return hn::InterleaveUpper(Floats(), a.raw, b.raw); };
    const std::array<Vec, 4> pairs{lower(runs[0], runs[2]), lower(runs[1], runs[3]), upper(runs[0], runs[2]),
                                   upper(runs[1], runs[3])};
    return {lower(pairs[0], pairs[1]), upper(pairs[0], pairs[1]), lower(pairs[2], pairs[3]), upper(pairs[2], pairs[3])};
#endif
}

/// Reads a table with a cubic B-spline, whose images at four entries a frame are 70 dB down or more.
class TableReader {
public:
    HWY_INLINE explicit TableReader(const pulsar::WaveTable& table)
        : entries_(table.entries.data()),
          scale_(table.entries_per_cycle),
          origin_(table.origin - 1),
          last_(static_cast<float>(static_cast<int>(table.entries.size()) - 4)) {}

    HWY_INLINE Vec operator()(Vec turns) const {
        const Vec position = clamp(turns * scale_ + origin_, 0.0F, last_);
        const Bits index = to_int(position);
        const Vec t = position - to_float(index);
        const Vec rest = 1.0F - t;
        const auto [before, from, to, after] = gather_four(entries_, index);
        // The straight line between the middle two, bent by the second difference at each.
        const Vec slope = to - from;
        const Vec bend = rest * rest * rest * (slope - (from - before)) + t * t * t * (after - to - slope);
        return from + t * slope + bend * (1.0F / 6);
    }

private:
    const float* entries_;
    Vec scale_, origin_, last_;
};

/// Where a length lies in a mipmap whose level 0 is `longest` frames long.
HWY_INLINE float mipmap_level(int longest, float frames) {
    return pulsar::WaveTable::kLevelsPerOctave * first(log2(static_cast<float>(longest) / frames));
}

/// Two neighbouring levels, blended so that a sweep does not jump from one to the next.
class TablePair {
public:
    HWY_INLINE explicit TablePair(const pulsar::WaveTable& only) : TablePair(only, only, 0) {}
    HWY_INLINE TablePair(const pulsar::WaveTable& bright, const pulsar::WaveTable& dark, float dark_share)
        : bright_(bright), dark_(dark), dark_share_(dark_share), blended_(&dark != &bright), ringing_(dark.ringing()) {}

    [[nodiscard]] HWY_INLINE float ringing() const { return ringing_; }

    [[nodiscard]] HWY_INLINE Vec read(Vec turns) const {
        const Vec value = bright_(turns);
        return blended_ ? mix(value, dark_(turns), dark_share_) : value;
    }

private:
    TableReader bright_, dark_;
    float dark_share_;
    bool blended_;
    float ringing_;
};

/// The sum of those of so many `cycles` that reach into a vector of frames, which are `step` cycles apart.
template <class Cycle>
HWY_INLINE Vec read_cycles(const Cycle& table, Vec turns, float step, float cycles) {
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
template <class Cycle>
HWY_INLINE Vec read_endless(const Cycle& table, Vec turns) {
    const float margin = table.ringing();
    Vec sum = 0.0F;
    for (Vec at = fraction(turns + margin) - margin; any(at < 1 + margin); at += 1.0F) sum += table.read(at);
    return sum;
}

RUMORE_KERNEL_END
