// When atoms and pulses happen: a Poisson process whose rate follows equation 4 through each period of the note.
#pragma once

#include "core/dsp/pack.h"
#include "core/dsp/phasor.h"
#include "core/sources/atomic/controls.h"
#include "core/sources/atomic/distributions.h"
#include "core/sources/atomic/harmonicity.h"

RUMORE_KERNEL_BEGIN

/// The events of a group's voices, as a structure of arrays.
struct OnsetList {
    static constexpr int kRoom = 128;
    using Column = std::array<float, kRoom + kLanes>;

    Column lane;
    Column number;    ///< The bits of the event's count within its note.
    Column quantile;  ///< The fraction of the window's expected events that come before it.
    int count = 0;
};

/// A vector of a list's events, one in each lane.
struct OnsetBatch {
    HWY_INLINE OnsetBatch(const AtomicControls& controls, const OnsetList& events, int first)
        : lanes(to_int(load(&events.lane[first]))),
          number(bits_of(load(&events.number[first]))),
          seed(bits_of(own(from_bits(controls.seed)))),
          quantile(load(&events.quantile[first])),
          count(std::min(kLanes, events.count - first)) {}

    /// For each event, its own voice's value.
    [[nodiscard]] HWY_INLINE Vec own(Vec voices) const { return permute(voices, lanes); }

    [[nodiscard]] HWY_INLINE Bits random(AtomProperty property) const { return draw_property(seed, property, number); }

    [[nodiscard]] HWY_INLINE Vec sigmas(const AtomicControls& controls, Vec middle) const {
        if (!controls.sigma_varies) return own(middle);
        return own(middle) * exp2(own(controls.sigma_octaves) * bipolar(random(AtomProperty::Sigma)));
    }

    [[nodiscard]] HWY_INLINE Vec amplitudes(const AtomicControls& controls, Vec gain) const {
        Vec amplitude = own(controls.amp_mean);
        if (controls.amp_varies)
            amplitude +=
                own(controls.amp_spread) * standard_deviate(controls.distribution, random(AtomProperty::Amplitude));
        return amplitude * own(gain);
    }

    [[nodiscard]] HWY_INLINE Vec pans(const AtomicControls& controls) const {
        return own(controls.width) * bipolar(random(AtomProperty::Pan));
    }

    Bits lanes;  ///< Of their voices.
    Bits number;
    Bits seed;
    Vec quantile;
    int count;
};

/// Counts the events that a group's voices leave out when they play at less than the density that was set.
class SkippedEvents {
public:
    HWY_INLINE void count(const AtomicControls& controls, Mask running, Vec density, std::uint64_t& total) {
        if (!any(running & (density < controls.density))) return;
        fraction_ += only(running, (controls.density - density) * float{kTick});
        const Vec whole = floor(fraction_);
        fraction_ -= whole;
        for (int lane = 0; lane < kLanes; ++lane) total += static_cast<std::uint64_t>(whole[lane]);
    }

private:
    Vec fraction_;  ///< Of an event, which is yet to be counted.
};

/// The stretch of time, in frames from the start of the tick, whose events are scheduled in this tick.
struct OnsetWindow {
    Vec from;
    Vec length;
    Vec phase;      ///< Of the note's period, at `from`.
    Vec cdf_start;  ///< harmonic_cdf at that phase.
    Vec cdf_span;

    [[nodiscard]] HWY_INLINE Vec centres(const AtomicControls& controls, const OnsetBatch& events) const {
        const Vec span = events.own(length);
        if (!controls.harmonic_in_time) return events.own(from) + events.quantile * span;
        const Vec position = harmonic_inverse_cdf(events.own(cdf_start) + events.quantile * events.own(cdf_span),
                                                  events.own(controls.time_harmonicity));
        return events.own(from) + clamp((position - events.own(phase)) / events.own(controls.pitch), 0.0F, span);
    }
};

/// Schedules onsets ahead of the output, with a voice in each lane, since an atom begins before its centre.
class OnsetClock {
public:
    /// Events are wanted for `lookahead` frames past this tick. A fresh voice also gets those of the `lookahead` before
    /// its note, and so starts in the steady state.
    HWY_INLINE OnsetWindow open(const AtomicControls& controls, Mask fresh, Mask running, Vec lookahead) {
        if (any(fresh)) {
            scheduled_until_ = select(fresh, controls.onset - lookahead, scheduled_until_);
            period_.restart(fresh, 0.0F, controls.pitch, lookahead);
            count_ = select(fresh, Bits(0U), count_);
            next_event_ =
                select(fresh, exponential_deviate(draw_property(controls.seed, AtomProperty::Gap, 0U)), next_event_);
        }
        const Vec from = scheduled_until_;
        const Vec length = only(running, max(lookahead + float{kTick} - from, 0.0F));
        scheduled_until_ = select(running, from + length - float{kTick}, from);
        const Sweep sweep = period_.advance(controls.pitch * length * (1.0F / kTick));
        if (!controls.harmonic_in_time) return {from, length, sweep.from, 0.0F, 0.0F};
        const Vec below = harmonic_cdf(sweep.from, controls.time_harmonicity);
        const Vec cdf_span = sweep.wraps + harmonic_cdf(sweep.to, controls.time_harmonicity) - below;
        return {from, length, sweep.from, below, only(length > 0.0F, max(cdf_span, 0.0F))};
    }

    /// Passes the window's events to `spawn`, a list at a time.
    template <class Spawn>
    HWY_INLINE void list(const AtomicControls& controls, const OnsetWindow& window, Vec density, const Spawn& spawn) {
        const Vec frames = controls.harmonic_in_time ? window.cdf_span / controls.pitch : window.length;
        const Vec expected = only(window.length > 0.0F, density * frames);
        const Vec scale = 1.0F / max(expected, 1e-30F);
        OnsetList events;
        Vec due = next_event_;
        Bits number = count_;
        // The gap is drawn before the branch that may want it, so a misprediction does not wait for its latency.
        Vec gap = exponential_deviate(draw_property(controls.seed, AtomProperty::Gap, number + 1U));
        for (std::uint32_t round = 2; any(due < expected); ++round) {
            const Mask inside = due < expected;
            pack(&events.lane[events.count], inside, lane_numbers());
            pack(&events.number[events.count], inside, from_bits(number));
            pack(&events.quantile[events.count], inside, due * scale);
            events.count += count(inside);
            due += only(inside, gap);
            number = select(inside, number + 1U, number);
            gap = exponential_deviate(draw_property(controls.seed, AtomProperty::Gap, count_ + round));
            if (events.count > OnsetList::kRoom - kLanes) flush(events, spawn);
        }
        if (events.count > 0) flush(events, spawn);
        next_event_ = due - expected;
        count_ = number;
    }

private:
    template <class Spawn>
    static HWY_INLINE void flush(OnsetList& events, const Spawn& spawn) {
        store(&events.lane[events.count], 0.0F);
        store(&events.number[events.count], 0.0F);
        store(&events.quantile[events.count], 0.0F);
        spawn(events);
        events.count = 0;
    }

    Vec scheduled_until_;  ///< The time up to which events have been listed.
    Phasor period_;
    Vec next_event_;  ///< How many events are expected between there and the next one.
    Bits count_;
};

RUMORE_KERNEL_END
