// When atoms and pulses happen: a Poisson process whose rate follows equation 4 through each period of the note.
#pragma once

#include "core/dsp/pack.h"
#include "core/dsp/phasor.h"
#include "core/sources/atomic/chance.h"
#include "core/sources/atomic/controls.h"
#include "core/sources/atomic/harmonicity.h"

RUMORE_KERNEL_BEGIN

/// Events of any voices of a group, side by side.
struct OnsetList {
    static constexpr int kRoom = 128;
    using Column = std::array<float, kRoom + kLanes>;

    Column lane;
    Column number;  ///< The bits of the event's count within its note.
    Column share;   ///< Of the events expected in the window, how many come before it.
    int count = 0;
};

/// Lane i of the result is the lane of `voices` that `lanes[i]` names.
HWY_INLINE Vec lane_of(Vec voices, Bits lanes) {
    return hn::TableLookupLanes(voices.raw, hn::IndicesFromVec(Floats(), hn::BitCast(Ints(), lanes.raw)));
}

/// The stretch of time, in frames from the start of the tick, whose events are settled in this tick.
struct OnsetWindow {
    Vec from;
    Vec length;
    Vec phase;       ///< Of the note's period, at `from`.
    Vec mass_below;  ///< harmonic_mass at that phase.
    Vec mass;

    /// The times of events, for each the voice that `lanes` names.
    [[nodiscard]] HWY_INLINE Vec centres(const AtomicControls& controls, Bits lanes, Vec share) const {
        const Vec span = lane_of(length, lanes);
        if (!controls.harmonic_in_time) return lane_of(from, lanes) + share * span;
        const Vec place = harmonic_place(lane_of(mass_below, lanes) + share * lane_of(mass, lanes),
                                         lane_of(controls.time_harmonicity, lanes));
        return lane_of(from, lanes) +
               clamp((place - lane_of(phase, lanes)) / lane_of(controls.pitch, lanes), 0.0F, span);
    }
};

/// Runs ahead of the sound, with voices in lanes, since an atom begins before its centre.
class OnsetClock {
public:
    /// Events are wanted for `reach` frames past this tick. A fresh voice also gets those of the `reach` before its
    /// note, and so starts in the steady state.
    HWY_INLINE OnsetWindow open(const AtomicControls& controls, Mask fresh, Mask running, Vec reach) {
        if (any(fresh)) {
            settled_ = select(fresh, controls.onset - reach, settled_);
            period_.restart(fresh, 0.0F, controls.pitch, reach);
            count_ = select(fresh, Bits(0U), count_);
            due_ = select(fresh, exponential_deviate(draw_trait(controls.seed, AtomTrait::Gap, 0U)), due_);
        }
        const Vec from = settled_;
        const Vec length = only(running, max(reach + float{kTick} - from, 0.0F));
        settled_ = select(running, from + length - float{kTick}, from);
        const Sweep sweep = period_.advance(controls.pitch * length * (1.0F / kTick));
        if (!controls.harmonic_in_time) return {from, length, sweep.from, 0.0F, 0.0F};
        const Vec below = harmonic_mass(sweep.from, controls.time_harmonicity);
        const Vec mass = sweep.wraps + harmonic_mass(sweep.to, controls.time_harmonicity) - below;
        return {from, length, sweep.from, below, only(length > 0.0F, max(mass, 0.0F))};
    }

    /// Passes the window's events to `bear`, a list at a time.
    template <class Bear>
    HWY_INLINE void list(const AtomicControls& controls, const OnsetWindow& window, Vec density, const Bear& bear) {
        const Vec frames = controls.harmonic_in_time ? window.mass / controls.pitch : window.length;
        const Vec expected = only(window.length > 0.0F, density * frames);
        const Vec scale = 1.0F / max(expected, 1e-30F);
        OnsetList events;
        Vec due = due_;
        Bits number = count_;
        // The gap is drawn before the branch that may want it, which keeps its long chain off the branch's path.
        Vec gap = exponential_deviate(draw_trait(controls.seed, AtomTrait::Gap, number + 1U));
        for (std::uint32_t round = 2; any(due < expected); ++round) {
            const Mask inside = due < expected;
            pack(&events.lane[events.count], inside, lane_numbers());
            pack(&events.number[events.count], inside, from_bits(number));
            pack(&events.share[events.count], inside, due * scale);
            events.count += count(inside);
            due += only(inside, gap);
            number = select(inside, number + 1U, number);
            gap = exponential_deviate(draw_trait(controls.seed, AtomTrait::Gap, count_ + round));
            if (events.count > OnsetList::kRoom - kLanes) flush(events, bear);
        }
        if (events.count > 0) flush(events, bear);
        due_ = due - expected;
        count_ = number;
    }

private:
    template <class Bear>
    static HWY_INLINE void flush(OnsetList& events, const Bear& bear) {
        store(&events.lane[events.count], 0.0F);
        store(&events.number[events.count], 0.0F);
        store(&events.share[events.count], 0.0F);
        bear(events);
        events.count = 0;
    }

    Vec settled_;  ///< The time up to which events have been listed.
    Phasor period_;
    Vec due_;  ///< How many events are expected between there and the next one.
    Bits count_;
};

RUMORE_KERNEL_END
