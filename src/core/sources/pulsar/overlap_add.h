// A short pulsaret that nothing will change once it has begun is rendered whole at its onset, into a ring of the frames
// to come. That spares it a place in a list, and the silent ends of its first and last ticks.
#pragma once

#include "core/sources/pulsar/mixer.h"
#include "core/sources/pulsar/piece_cache.h"
#include "core/sources/pulsar/shape_settings.h"

RUMORE_KERNEL_BEGIN

/// The rings of a group of voices. Gains go in with the pulsarets, so the onsets' must include the fader's.
class OverlapAdd {
public:
    /// The pulsarets that end within the ring, with their ringing and rounded up to a tick.
    static HWY_INLINE Mask has_room(const Onsets& onsets) {
        return onsets.speed * (onsets.age + (kFrames - Pulsaret::kRingingFrames - kTick)) > 1.0F;
    }

    /// Call in each tick before any pulsaret is added.
    HWY_INLINE void set_channels(int channels) {
        if (channels > channels_ && ticks_left_ > 0) rings_[1] = rings_[0];
        channels_ = channels;
    }

    /// Hann sines of one cycle.
    void add_sines(LaneSet lanes, const Onsets& onsets);

    /// Pulsarets that are not cut and have no FM.
    void add_tables(LaneSet lanes, const Onsets& onsets, const ShapeSettings& settings, pulsar::PieceCache& cache);

    void remove_voices(LaneSet lanes);

    /// Moves this tick of the `active` voices into rows that are silent.
    HWY_INLINE void take_tick(LaneSet active, VoiceRows& rows) {
        if (ticks_left_ == 0) return;
        const std::size_t now = now_;
        for (int side = 0, channels = channels_; side < channels; ++side) {
            for (LaneSet waiting = active; waiting != 0;) {
                const int lane = pop_lane(waiting);
                float* const frames = &rings_[side][lane][now];
#pragma GCC unroll 8
                for (int frame = 0; frame < kTick; frame += kLanes) {
                    store(&rows[side][lane][frame], load(frames + frame));
                    store(frames + frame, 0.0F);
                }
            }
        }
        // An empty ring starts again from the top, so that a slow train keeps to the few frames that are in the cache.
        now_ = --ticks_left_ == 0 ? 0 : (now + kTick) % kFrames;
    }

private:
    static constexpr int kFrames = 512;

    /// The padding keeps the voices' rings out of each other's cache sets.
    using Ring = std::array<float, kFrames + kTick>;

    template <int Sides>
    class Writer;

    template <int Sides>
    void write_sines(LaneSet lanes, const Onsets& onsets);
    template <int Sides>
    void write_tables(LaneSet lanes, const Onsets& onsets, const ShapeSettings& settings, pulsar::PieceCache& cache);

    std::size_t now_;
    int ticks_left_;  ///< Until the rings are silent.
    int channels_;
    alignas(Row) std::array<std::array<Ring, kLanes>, 2> rings_;
};

RUMORE_KERNEL_END
