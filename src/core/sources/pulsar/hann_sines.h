// Sines under a Hann window. All but the shortest are smooth enough to need no band-limiting, and so no table.
#pragma once

#include "core/dsp/maths.h"
#include "core/dsp/pack.h"
#include "core/sources/pulsar/onsets.h"

RUMORE_KERNEL_BEGIN

/// The sounding Hann sines of a group of voices. As a structure of arrays they start and end a vector at a time.
class HannSines {
public:
    /// The spectrum is negligible six cycles above the sine's own frequency. `speed` is one over the length.
    static HWY_INLINE Mask fit(Vec speed, Vec cycles) { return speed * (cycles + 6.0F) <= 0.5F; }

    /// Starts a pulsaret in each of the lanes, and returns how many found no room.
    HWY_INLINE int start(Mask lanes, const Onsets& onsets) {
        if (count_ + kLanes > kMaxPulsarets) return count(lanes);
        const std::array<Vec, Fields> fields{onsets.age,     onsets.speed, onsets.cycles,
                                             lane_numbers(), onsets.left,  onsets.right};
        const int at = count_;
        for (int field = 0; field < Fields; ++field) pack(&columns_[field][at], lanes, fields[field]);
        count_ = at + count(lanes);
        return 0;
    }

    /// Makes each voice's pulsarets go on from the same point, so many times as fast.
    void speed_up(Vec ratios) {
        std::array<float, kLanes> by_lane{};
        store(by_lane.data(), ratios);
        for (int base = 0; base < count_; base += kLanes) {
            const Vec ratio = gather(by_lane.data(), to_int(load(&columns_[Lane][base])));
            store(&columns_[Speed][base], load(&columns_[Speed][base]) * ratio);
            store(&columns_[Age][base], load(&columns_[Age][base]) / ratio);
        }
    }

    void remove_voices(LaneSet lanes) {
        int kept = 0;
        for (int index = 0; index < count_; ++index) {
            if ((lanes >> static_cast<int>(columns_[Lane][index]) & 1U) != 0) continue;
            for (Column& column : columns_) column[kept] = column[index];
            ++kept;
        }
        count_ = kept;
    }

    /// Adds a tick of each to the mixer, and drops those that end in it.
    template <class Mixer>
    void render(const Mixer& mixer) {
        const int total = count_;
        int kept = 0;
        for (int base = 0; base < total; base += kLanes) {
            std::array<Vec, Fields> fields;
            for (int field = 0; field < Fields; ++field) fields[field] = load(&columns_[field][base]);
            const int batch = std::min(total - base, kLanes);
            const Mask present = lane_numbers() < static_cast<float>(batch);
            if (any(present & (fields[Cycles] > 1.0F))) {
                add<true>(fields, batch, mixer);
            } else {
                add<false>(fields, batch, mixer);
            }
            fields[Age] += float{kTick};
            const Mask alive = present & (fields[Age] * fields[Speed] < 1.0F);
            for (int field = 0; field < Fields; ++field) pack(&columns_[field][kept], alive, fields[field]);
            kept += count(alive);
        }
        count_ = kept;
    }

private:
    enum Field : std::uint8_t { Age, Speed, Cycles, Lane, Left, Right, Fields };
    using Column = std::array<float, kMaxPulsarets>;

    /// The pulsaret at u, which runs from −1 to 1; 0 outside. Within 5e-5.
    template <bool ManyCycles>
    static HWY_INLINE Vec shape(Vec u, float cycles) {
        const Vec open = max(1.0F - u * u, 0.0F);
        const Vec squared = open * open;
        if constexpr (ManyCycles) {
            return sin_turns((u + 1.0F) * (0.5F * cycles)) * squared *
                   polynomial(open, 0.619872451F, 0.294433713F, 0.085654296F);
        } else {
            return (u * open) * squared * polynomial(open, -0.955828667F, -1.29859328F, -0.471856624F, -0.415079057F);
        }
    }

    template <bool ManyCycles, class Mixer>
    static HWY_INLINE void add(const std::array<Vec, Fields>& fields, int batch, const Mixer& mixer) {
        const Vec step = 2.0F * fields[Speed];
        const Vec start = fields[Age] * step - 1.0F;
        const Bits lane = to_int(fields[Lane]);
        for (int index = 0; index < batch; ++index) {
            const float from = start[index];
            const float slope = step[index];
            const float cycles = fields[Cycles][index];
            mixer.add(static_cast<int>(lane[index]), {fields[Left][index], fields[Right][index]}, [=](int frame) {
                return shape<ManyCycles>(from + slope * (lane_numbers() + static_cast<float>(frame)), cycles);
            });
        }
    }

    alignas(Vec) std::array<Column, Fields> columns_;
    int count_;
};

RUMORE_KERNEL_END
