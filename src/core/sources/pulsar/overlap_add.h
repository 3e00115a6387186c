// A short pulsaret that nothing will change once it has begun is rendered whole at its onset, into a buffer of the
// frames to come. That spares it a place in a list, and the silent ends of its first and last ticks.
#pragma once

#include "core/sources/pulsar/mixer.h"
#include "core/sources/pulsar/piece_cache.h"
#include "core/sources/pulsar/pulsaret_stack.h"

RUMORE_KERNEL_BEGIN

/// The buffers of a group of voices. Gains go in with the pulsarets, so the onsets' must include the fader's.
class OverlapAdd {
public:
    /// The pulsarets that end within the buffer, with their ringing and rounded up to a tick.
    static HWY_INLINE Mask has_room(const Onsets& onsets) {
        return onsets.speed * (onsets.age + (kFrames - Pulsaret::kRingingFrames - kTick)) > 1.0F;
    }

    /// Call in each tick before any pulsaret is added.
    HWY_INLINE void set_channels(int channels) {
        if (channels > channels_ && ticks_left_ > 0) buffers_[1] = buffers_[0];
        channels_ = channels;
    }

    /// Hann sines of one cycle.
    void add_sines(LaneSet lanes, const Onsets& onsets);

    /// Pulsarets that are not cut, and suit a PieceReader.
    void add_tables(LaneSet lanes, const Onsets& onsets, const ShapeSettings& settings, pulsar::PieceCache& cache);

    /// Starts the stack in each of the lanes. `age` is as in Onsets.
    void add_stacks(LaneSet lanes, Vec age, const PulsaretStack& stack);

    void remove_voices(LaneSet lanes);

    /// Moves this tick of the `active` voices into rows that are silent.
    HWY_INLINE void take_tick(LaneSet active, VoiceRows& rows) {
        if (ticks_left_ == 0) return;
        each_buffer(active,
                    [&](int side, int lane, float* buffer) { move_tick(buffer + now_, rows[side][lane].data()); });
        move_on(active);
    }

    /// The same into folded frames, when nothing else is to be added.
    HWY_INLINE void take_tick(LaneSet active, Fold fold, StereoBlock& audio) {
        for (int side = 0; side < channels_; ++side) rows_to_folded(buffers_[side], audio[side], fold, now_);
        if (ticks_left_ == 0) return;
        each_buffer(active, [&](int, int, float* buffer) {
            buffer += now_;
#pragma GCC unroll 8
            for (int frame = 0; frame < kTick; frame += kLanes) store(buffer + frame, 0.0F);
        });
        move_on(active);
    }

private:
    static constexpr int kFrames = 512;  ///< How far ahead it reaches.
    /// How far the present moves along the buffers before they are rewound. Unlike a ring, they never wrap in a write.
    static constexpr int kTravel = 256;

    /// The padding keeps the voices' buffers out of each other's cache sets.
    using Buffer = std::array<float, kTravel + kFrames + kTick>;

    template <class Visit>
    HWY_INLINE void each_buffer(LaneSet lanes, const Visit& visit) {
        while (lanes != 0) {
            const int lane = pop_lane(lanes);
            visit(0, lane, buffers_[0][lane].data());
            if (channels_ == 2) visit(1, lane, buffers_[1][lane].data());
        }
    }

    static HWY_INLINE void move_tick(float* from, float* to) {
#pragma GCC unroll 8
        for (int frame = 0; frame < kTick; frame += kLanes) {
            store(to + frame, load(from + frame));
            store(from + frame, 0.0F);
        }
    }

    HWY_INLINE void move_on(LaneSet active) {
        now_ = --ticks_left_ == 0 ? 0 : now_ + kTick;
        if (now_ == kTravel) rewind(active);
    }

    void rewind(LaneSet active);

    template <int Sides>
    class Writer;

    template <int Sides>
    void write_sines(LaneSet lanes, const Onsets& onsets);
    template <int Sides>
    void write_tables(LaneSet lanes, const Onsets& onsets, const ShapeSettings& settings, pulsar::PieceCache& cache);

    int now_;
    int ticks_left_;  ///< Until the buffers are silent.
    int channels_;
    alignas(Row) std::array<std::array<Buffer, kLanes>, 2> buffers_;
};

RUMORE_KERNEL_END
