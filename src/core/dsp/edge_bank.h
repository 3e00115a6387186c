// A bank of BLEP (band-limited step) oscillators. A sum of saws and squares is one ramp with discontinuities, or edges,
// so the cost grows with the number of edges and not with the number of oscillators.
#pragma once

#include "core/dsp/fold.h"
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

/// Collects one tick of waves, then renders them. The waves come folded as Fold(voices) has it.
class EdgeBank {
    static constexpr int kCapacity = 256;
    /// Floats from 32 to 64 are evenly spaced, so the bits of kTick + time count frames in fixed point. An edge's
    /// position is that count, taken from the start of the first row.
    static constexpr int kFractionBits = 18;
    static_assert(kTick << kFractionBits == 1 << 23);

public:
    /// The latency, in frames.
    static constexpr float kDelay = kSincDelay - 0.5F;

    /// Takes the waves. It is apart from the bank so that its sums can stay in registers. `period` is 1 / speed.
    class Adder {
    public:
        /// A saw that rises from −gain at phase 0 to gain at phase 1.
        HWY_INLINE void saw(const Sweep& sweep, Vec period, Vec gain) {
            const Vec span = gain + gain;
            line(sweep, -gain, span);
            queue_edges(1.0F - sweep.from, sweep.wraps, period, -span);
        }

        /// offset + slope · phase. With its steps, a wave must end each cycle where it began.
        HWY_INLINE void line(const Sweep& sweep, Vec offset, Vec slope) {
            end_ += offset + slope * sweep.to;
            rise_ += slope * sweep.speed;
        }

        /// Adds `height` from `phase` to the end of each cycle. A sweep that starts below 0 has no edges until it has
        /// passed 0.
        HWY_INLINE void step(const Sweep& sweep, Vec period, Vec phase, Vec height) {
            const Vec past_at_start = only(max(sweep.from, 0.0F) >= phase, 1.0F);
            const Vec past_at_end = only(sweep.to >= phase, 1.0F);
            end_ += height * past_at_end;
            queue_edges(phase - sweep.from + past_at_start, sweep.wraps + past_at_end - past_at_start, period, height);
        }

    private:
        friend class EdgeBank;

        explicit HWY_INLINE Adder(EdgeBank& bank)
            : bank_(bank), end_(bank.end_), rise_(bank.rise_), count_(bank.count_) {}

        /// Queues `number` edges a cycle apart, the first of them `distance` cycles ahead.
        HWY_INLINE void queue_edges(Vec distance, Vec number, Vec period, Vec height) {
            Vec time = float{kTick} + distance * period;
            number = except(height == 0.0F, number);
            // The first round is not tested for, because that branch would be unpredictable.
            queue_once(number > 0.0F, time, height);
            while (HWY_UNLIKELY(any(number > 1.0F))) {
                time += period;
                number -= 1.0F;
                queue_once(number > 0.0F, time, height);
            }
        }

        HWY_INLINE void queue_once(Mask lanes, Vec time, Vec height) {
            if (count_ > kCapacity - kLanes) [[unlikely]] {
                bank_.render_edges(count_);
                count_ = 0;
            }
            const Bits position = bank_.row_starts_ + bits_of(min(time, 2 * kTick - 1e-5F));
            pack(&bank_.positions_[count_], lanes, from_bits(position));
            pack(&bank_.heights_[count_], lanes, height);
            count_ += count(lanes);
        }

        EdgeBank& bank_;
        Vec end_, rise_;
        std::ptrdiff_t count_;
    };

    /// Only `voices` may have edges. `fresh` lanes jump to their waves' values; the others go on from their last
    /// output.
    EdgeBank(EdgeState& state, LaneSet voices, Mask fresh);

    /// Calls `add_waves(vector, adder)` for so many vectors of waves.
    template <class AddWaves>
    HWY_INLINE void add(int vectors, const AddWaves& add_waves) {
        Adder adder(*this);
        for (int vector = 0; vector < vectors; ++vector) add_waves(vector, adder);
        end_ = adder.end_;
        rise_ = adder.rise_;
        count_ = adder.count_;
    }

    /// Writes the sum to `block`.
    void render(Block& block);

private:
    void render_edges(std::ptrdiff_t edges);

    EdgeState& state_;
    LaneSet voices_;
    Fold fold_;
    std::ptrdiff_t count_ = 0;
    Mask fresh_;
    Vec end_;   ///< The naive sum at the tick's end,
    Vec rise_;  ///< and its change in a frame without an edge.
    Bits row_starts_;
    alignas(Vec) std::array<float, kCapacity> positions_;  ///< As bits.
    alignas(Vec) std::array<float, kCapacity> heights_;
};

RUMORE_KERNEL_END
