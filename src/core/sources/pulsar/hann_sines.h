// Sines under a Hann window. All but the shortest are smooth enough to need no band-limiting, and so no table.
#pragma once

#include "core/dsp/maths.h"
#include "core/dsp/pack.h"
#include "core/sources/pulsar/mixer.h"

RUMORE_KERNEL_BEGIN

/// The spectrum is negligible six cycles above the sine's own frequency. `speed` is one over the length.
HWY_INLINE Mask hann_sine_fits(Vec speed, Vec cycles) { return speed * (cycles + 6.0F) <= 0.5F; }

template <bool ManyCycles>
struct HannSine {
    /// The polynomials' leading coefficient goes into the gain, which saves a multiplication for each frame.
    static constexpr float kGain = ManyCycles ? 0.085654296F : -0.415079057F;

    /// The pulsaret at u, which runs from −1 to 1, over kGain; 0 outside. Within 5e-5.
    static HWY_INLINE Factors at(Vec u, float cycles) {
        // An integer maximum clears negative floats too, and leaves the multipliers' ports free.
        const Vec open = hn::BitCast(Floats(), hn::Max(hn::BitCast(Ints(), (1.0F - u * u).raw), hn::Zero(Ints())));
        const Vec squared = open * open;
        if constexpr (ManyCycles) {
            const Vec window = squared * (squared + (0.294433713F / kGain * open + 0.619872451F / kGain));
            return {window, sin_turns((u + 1.0F) * (0.5F * cycles))};
        } else {
            // By Estrin's scheme, since it is the length of the chain that limits the speed.
            return {u * open * squared,
                    (open - 0.471856624F / kGain) * squared - (1.29859328F / kGain * open + 0.955828667F / kGain)};
        }
    }
};

/// The sounding Hann sines of a group of voices. As a structure of arrays they start and end a vector at a time.
/// Those of one cycle are a single polynomial, and have a list to themselves.
template <bool ManyCycles>
class HannSines {
public:
    [[nodiscard]] bool empty() const { return count_ == 0; }

    /// Starts a pulsaret in each of the lanes, and returns how many found no room.
    HWY_INLINE int start(Mask lanes, const Onsets& onsets) {
        if (count_ + kLanes > kMaxPulsarets) return count(lanes);
        const Vec tracks = from_bits(to_int(lane_numbers()) + static_cast<std::uint32_t>(onsets.train * kLanes));
        const Vec step = 2.0F * onsets.speed;
        const std::array<Vec, AllFields> fields{
            onsets.age * step - 1.0F,   step,         tracks, onsets.left * Sine::kGain,
            onsets.right * Sine::kGain, onsets.cycles};
        count_ = pack_fields(count_, lanes, fields);
        return 0;
    }

    /// Makes each track's pulsarets go on from the same point, so many times as fast.
    void speed_up(const TrackValues& ratios) {
        for (int base = 0; base < count_; base += kLanes) {
            const Vec ratio = gather(ratios.data(), bits_of(load(&columns_[Track][base])));
            store(&columns_[Step][base], load(&columns_[Step][base]) * ratio);
        }
    }

    void remove(TrackSet tracks) {
        int kept = 0;
        for (int index = 0; index < count_; ++index) {
            if ((tracks >> track(index) & 1U) != 0) continue;
            for (Column& column : columns_) column[kept] = column[index];
            ++kept;
        }
        count_ = kept;
    }

    /// Adds a tick of each to the mixer, and drops those that end in it.
    template <class Mixer>
    HWY_INLINE void render(const Mixer mixer) {
        const int total = count_;
        for (int index = 0; index < total; ++index) {
            const Vec step = columns_[Step][index];
            const Vec stride = step * float{kLanes};
            const float cycles = ManyCycles ? columns_[kFields - 1][index] : 1;
            Vec u = columns_[Place][index] + lane_numbers() * step;
            mixer.add(track(index), {columns_[Left][index], columns_[Right][index]},
                      [&](int frame) { return Sine::at(frame == 0 ? u : u += stride, cycles); });
        }

        int kept = 0;
        for (int base = 0; base < total; base += kLanes) {
            std::array<Vec, AllFields> fields;
#pragma GCC unroll 8
            for (int field = 0; field < kFields; ++field) fields[field] = load(&columns_[field][base]);
            fields[Place] += fields[Step] * float{kTick};
            const Mask present = lane_numbers() < static_cast<float>(total - base);
            kept = pack_fields(kept, present & (fields[Place] < 1.0F), fields);
        }
        count_ = kept;
    }

private:
    using Sine = HannSine<ManyCycles>;

    /// `Place` is u at the start of the tick, and `Step` is how far it moves in a frame. `Track` holds the bits of an
    /// integer.
    enum Field : std::uint8_t { Place, Step, Track, Left, Right, Cycles, AllFields };
    static constexpr int kFields = ManyCycles ? AllFields : Cycles;
    using Column = std::array<float, kMaxPulsarets>;

    [[nodiscard]] HWY_INLINE std::uint32_t track(int index) const {
        return std::bit_cast<std::uint32_t>(columns_[Track][index]);
    }

    /// Writes the chosen lanes from `at` on, and returns where they end.
    HWY_INLINE int pack_fields(int at, Mask lanes, const std::array<Vec, AllFields>& fields) {
#pragma GCC unroll 8
        for (int field = 0; field < kFields; ++field) pack(&columns_[field][at], lanes, fields[field]);
        return at + count(lanes);
    }

    int count_;
    alignas(Vec) std::array<Column, kFields> columns_;
};

RUMORE_KERNEL_END
