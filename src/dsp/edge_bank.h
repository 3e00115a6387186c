// A sum of any number of saws and squares is one straight ramp, broken by an edge at each wrap. So the cost of a
// frame does not grow with the number of oscillators: only the edges are paid for.
#pragma once

#include "dsp/phasor.h"
#include "dsp/sinc.h"

RUMORE_KERNEL_BEGIN

/// One voice's band-limited edges as differences: a tick, and what spills into the next.
struct alignas(64) EdgeRow : std::array<float, kTick + kSincTaps> {};

/// What a sum carries from tick to tick, with voices in lanes.
struct EdgeState {
    std::array<EdgeRow, kLanes> rows;
    Vec value;
    Vec slope;

    void clear(LaneSet lanes);
};

/// Gathers one tick of waves, then renders them.
class EdgeBank {
public:
    /// How late the waves come out, in frames.
    static constexpr float kDelay = kSincDelay - 0.5F;

    /// `fresh` lanes start on their waves; the others go on from where they were.
    EdgeBank(EdgeState& state, Mask fresh);

    /// A saw that rises from −gain at phase 0 to gain at phase 1.
    HWY_INLINE void add_saw(const Sweep& sweep, Vec gain) {
        start_ += gain * (2.0F * sweep.from - 1.0F);
        end_ += gain * (2.0F * sweep.to - 1.0F);
        const Vec height = -2.0F * gain;
        const Vec period = 1.0F / sweep.speed;
        Vec time = (1.0F - sweep.from) * period;
        Vec wraps = only(gain != 0.0F, sweep.wraps);
        // The first round is not tested for, because that branch would be a coin toss.
        do {
            note_edges(wraps > 0.0F, time, height);
            time += period;
            wraps -= 1.0F;
        } while (any(wraps > 0.0F));
    }

    /// Writes the sum to `block`.
    void render(Block& block);

private:
    static constexpr int kRoom = 256;

    HWY_INLINE void note_edges(Mask lanes, Vec time, Vec height) {
        if (count_ > kRoom - kLanes) place_edges();
        time = clamp(time, 0.0F, kTick - 1e-5F);
        pack(&times_[count_], lanes, time);
        pack(&owners_[count_], lanes, lane_numbers());
        pack(&heights_[count_], lanes, height);
        count_ += count(lanes);
    }

    void place_edges();

    EdgeState& state_;
    Mask fresh_;
    Vec start_;  ///< The ideal sum at the tick's two ends.
    Vec end_;
    int count_ = 0;
    std::array<float, kRoom> times_;
    std::array<float, kRoom> owners_;
    std::array<float, kRoom> heights_;
};

RUMORE_KERNEL_END
