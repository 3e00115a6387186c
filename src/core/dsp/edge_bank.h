// A bank of BLEP (band-limited step) oscillators. A sum of saws and squares is one ramp with discontinuities, or edges,
// so the cost grows with the number of edges and not with the number of oscillators.
#pragma once

#include "core/dsp/pack.h"
#include "core/dsp/phasor.h"
#include "core/dsp/sinc.h"

RUMORE_KERNEL_BEGIN

/// One voice's band-limited edges as differences: a tick, and what spills into the next.
struct alignas(64) EdgeRow : std::array<float, kTick + kSincTaps> {};

/// What a sum carries from tick to tick, with voices in lanes.
struct EdgeState {
    std::array<EdgeRow, kLanes> rows;
    Vec value;
    Vec slope;

    /// The next tick fades in from silence.
    void clear(LaneSet lanes);
};

/// Collects one tick of waves, then renders them.
class EdgeBank {
public:
    /// The latency, in frames.
    static constexpr float kDelay = kSincDelay - 0.5F;

    /// `fresh` lanes jump to their waves' values; the others continue from their last output.
    EdgeBank(EdgeState& state, Mask fresh);

    /// A saw that rises from −gain at phase 0 to gain at phase 1.
    HWY_INLINE void add_saw(const Sweep& sweep, Vec gain) {
        add_line(sweep, -gain, 2.0F * gain);
        queue_edges(1.0F - sweep.from, sweep.wraps, 1.0F / sweep.speed, -2.0F * gain);
    }

    /// offset + slope · phase. With its steps, a wave must end each cycle where it began.
    HWY_INLINE void add_line(const Sweep& sweep, Vec offset, Vec slope) {
        start_ += offset + slope * sweep.from;
        end_ += offset + slope * sweep.to;
    }

    /// Adds `height` from phase `phase` to the end of each cycle. `period` is 1 / speed. A sweep that starts
    /// below 0 has no edges until it has passed 0.
    HWY_INLINE void add_step(const Sweep& sweep, Vec period, float phase, Vec height) {
        const Vec past_at_start = only(max(sweep.from, 0.0F) >= phase, 1.0F);
        const Vec past_at_end = only(sweep.to >= phase, 1.0F);
        start_ += height * past_at_start;
        end_ += height * past_at_end;
        queue_edges(phase - sweep.from + past_at_start, sweep.wraps + past_at_end - past_at_start, period, height);
    }

    /// Writes the sum to `block`.
    void render(Block& block);

private:
    static constexpr int kCapacity = 256;
    /// Floats from 32 to 64 are evenly spaced, so the bits of kTick + time count frames in fixed point. An edge's
    /// position is that count, taken from the start of the first row.
    static constexpr int kFractionBits = 18;
    static_assert(kTick << kFractionBits == 1 << 23);

    /// Queues `number` edges a cycle apart, the first of them `distance` cycles ahead.
    HWY_INLINE void queue_edges(Vec distance, Vec number, Vec period, Vec height) {
        Vec time = float{kTick} + distance * period;
        Mask lanes = (number > 0.0F) & (height != 0.0F);
        // The first round is not tested for, because that branch would be unpredictable.
        while (true) {
            if (count_ > kCapacity - kLanes) [[unlikely]]
                render_edges();
            const int at = count_;
            pack(&positions_[at], lanes, from_bits(row_starts_ + bits_of(min(time, 2 * kTick - 1e-5F))));
            pack(&heights_[at], lanes, height);
            count_ = at + count(lanes);
            lanes = lanes & (number > 1.0F);
            if (!any(lanes)) return;
            time += period;
            number -= 1.0F;
        }
    }

    void render_edges();

    EdgeState& state_;
    Mask fresh_;
    Vec start_;  ///< The naive sum at the tick's two ends.
    Vec end_;
    Bits row_starts_;
    int count_ = 0;
    alignas(Vec) std::array<float, kCapacity> positions_;  ///< As bits.
    alignas(Vec) std::array<float, kCapacity> heights_;
};

RUMORE_KERNEL_END
