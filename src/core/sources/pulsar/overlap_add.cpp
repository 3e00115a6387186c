#include "core/sources/pulsar/overlap_add.h"

#include <utility>

#include "core/sources/pulsar/hann_sines.h"
#include "core/sources/pulsar/pieces.h"

RUMORE_KERNEL_BEGIN

namespace {

/// The first frame of the vector that holds a time, which is counted from the start of the tick.
HWY_INLINE Vec start_of_vector(Vec time) { return floor(max(time, 0.0F) * (1.0F / kLanes)) * float{kLanes}; }

}  // namespace

/// Adds one vector after another to a voice's buffers.
template <int Sides>
class OverlapAdd::Writer {
public:
    HWY_INLINE Writer(OverlapAdd& owner, int lane, std::size_t first, StereoGain gains)
        : next_{&owner.buffers_[0][lane][owner.now_ + first], &owner.buffers_[1][lane][owner.now_ + first]},
          gains_{gains.left, gains.right} {}

    template <class Samples>
    HWY_INLINE void add(const Samples& samples) {
#pragma GCC unroll 2
        for (int side = 0; side < Sides; ++side) {
            add_to(next_[side], samples * gains_[side]);
            next_[side] += kLanes;
        }
    }

private:
    std::array<float*, 2> next_;
    std::array<Vec, 2> gains_;
};

template <int Sides>
HWY_INLINE void OverlapAdd::write_sines(LaneSet lanes, const Onsets& onsets) {
    using Plain = HannSine<false>;
    const Vec step = 2.0F * onsets.speed;
    const Vec from = start_of_vector(-onsets.age);
    const Vec place = (onsets.age + from) * step - 1.0F;
    const Bits first = to_int(from);
    // The count depends on the length alone, so that the loop's end is predicted.
    const Bits frames = to_int(1.0F / onsets.speed + (kLanes + 0.99F));
    const StereoGain gains{onsets.left * Plain::kGain, onsets.right * Plain::kGain};
    std::uint32_t end = 0;
    while (lanes != 0) {
        const int lane = pop_lane(lanes);
        Writer<Sides> writer(*this, lane, first[lane], {gains.left[lane], gains.right[lane]});
        const Vec stride = step[lane] * kLanes;
        Vec u = place[lane] + lane_numbers() * step[lane];
        const std::uint32_t count = frames[lane];
        for (std::uint32_t frame = 0; frame < count; frame += kLanes, u += stride) writer.add(Plain::at(u, 1));
        end = std::max(end, first[lane] + count);
    }
    ticks_left_ = std::max(ticks_left_, static_cast<int>(end / kTick + 1));
}

template <int Sides>
HWY_INLINE void OverlapAdd::write_tables(LaneSet lanes, const Onsets& onsets, const ShapeSettings& settings,
                                         pulsar::PieceCache& cache) {
    const Vec from = start_of_vector(-onsets.age - kPieceRinging);
    const Vec age = onsets.age + from;
    const Bits first = to_int(from);
    const PieceReader::Starts starts(age, onsets.speed);
    const Bits ticks = to_int((1.0F / onsets.speed + kPieceRinging - age) * (1.0F / kTick) + 1.0F);
    std::uint32_t end = 0;
    while (lanes != 0) {
        const int lane = pop_lane(lanes);
        const Pulsaret whole{.age = age[lane],
                             .speed = onsets.speed[lane],
                             .fm_depth = settings.fm_depth[lane],
                             .fm_ratio = settings.fm_ratio[lane],
                             .shape = settings.shape(lane)};
        settings.for_each_slice(whole, lane, [&](const Pulsaret& pulsaret, float share) __attribute__((always_inline)) {
            Writer<Sides> writer(*this, lane, first[lane], {share * onsets.left[lane], share * onsets.right[lane]});
            PieceReader pieces(pulsaret, settings.sounds, starts, lane);
            for (std::uint32_t tick = ticks[lane]; tick > 0; --tick, pieces.next_tick()) {
                const Frames frames = pieces.read(pulsaret, settings.sounds, cache);
#pragma GCC unroll 8
                for (const Vec& samples : frames) writer.add(samples);
            }
        });
        end = std::max(end, first[lane] / kTick + ticks[lane] + 1);
    }
    ticks_left_ = std::max(ticks_left_, static_cast<int>(end));
}

void OverlapAdd::add_sines(LaneSet lanes, const Onsets& onsets) {
    if (channels_ == 2) return write_sines<2>(lanes, onsets);
    write_sines<1>(lanes, onsets);
}

void OverlapAdd::add_tables(LaneSet lanes, const Onsets& onsets, const ShapeSettings& settings,
                            pulsar::PieceCache& cache) {
    if (channels_ == 2) return write_tables<2>(lanes, onsets, settings, cache);
    write_tables<1>(lanes, onsets, settings, cache);
}

void OverlapAdd::add_stacks(LaneSet lanes, Vec age, const PulsaretStack& stack) {
    const Vec from = start_of_vector(-age - stack.lead());
    const Bits first = to_int(from);
    const PulsaretStack::Places places(age + from);
    const int ticks = stack.ticks();
    for (int side = 0; side < channels_; ++side) {
        for (LaneSet waiting = lanes; waiting != 0;) {
            const int lane = pop_lane(waiting);
            float* to = &buffers_[side][lane][now_ + first[lane]];
            for (int tick = 0; tick < ticks; ++tick) {
                const Frames frames = stack.read(side, places.frame[lane], places.fraction[lane], tick);
#pragma GCC unroll 8
                for (const Vec& samples : frames) add_to(std::exchange(to, to + kLanes), samples);
            }
        }
    }
    // None begins later than the start of the next tick.
    ticks_left_ = std::max(ticks_left_, ticks + 1);
}

void OverlapAdd::remove_voices(LaneSet lanes) {
    each_buffer(lanes, [&](int, int, float* buffer) { std::fill_n(buffer + now_, ticks_left_ * kTick, 0.0F); });
}

void OverlapAdd::rewind(LaneSet active) {
    each_buffer(active, [&](int, int, float* buffer) {
        for (int frame = 0; frame < ticks_left_ * kTick; frame += kTick)
            move_tick(buffer + kTravel + frame, buffer + frame);
    });
    now_ = 0;
}

RUMORE_KERNEL_END
