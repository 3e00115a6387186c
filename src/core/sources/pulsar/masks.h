#pragma once

#include "core/sources/pulsar/parameters.h"
#include "core/voice/voices.h"

RUMORE_KERNEL_BEGIN

/// Burst, stochastic and pattern masking: which of a train's pulsarets sound.
class PulsarMasks {
public:
    /// The position of each voice's next pulsaret in each mask.
    struct Counters {
        Vec in_burst;
        Vec in_pattern;
        Bits number;

        HWY_INLINE void restart(Mask lanes) {
            in_burst = except(lanes, in_burst);
            in_pattern = except(lanes, in_pattern);
            number = select(lanes, Bits(0U), number);
        }

        /// True for the second, the fourth and so on.
        [[nodiscard]] HWY_INLINE Mask even() const { return to_float(number & 1U) > 0.0F; }
    };

    explicit PulsarMasks(const Scope& scope)
        : burst_(scope("burst")),
          rest_(scope("rest")),
          probability_(scope("probability")),
          length_(scope("pattern_length")),
          pattern_(scope.each<Knob, pulsar::kPatternSteps>("pattern")) {}

    /// False if every pulsaret passes.
    [[nodiscard]] bool on(const Settings& settings) const {
        return settings.on(rest_) || settings.moves(burst_) || settings.on(probability_, 1) ||
               std::ranges::any_of(pattern_, [&](Knob step) { return settings[step] == 0; });
    }

    /// The lanes in which no mask mutes the next pulsaret.
    [[nodiscard]] HWY_INLINE Mask pass(const Voices& voices, const Counters& counters) const {
        Mask unmasked = counters.in_burst < voices[burst_];
        for (int step = 0; step < pulsar::kPatternSteps; ++step) {
            if (voices.settings[pattern_[step]] == 0)
                unmasked = unmasked & (counters.in_pattern != static_cast<float>(step));
        }
        if (voices.settings.on(probability_, 1)) {
            unmasked = unmasked & (unipolar(draw(voices.random(probability_), counters.number)) < voices[probability_]);
        }
        return unmasked;
    }

    HWY_INLINE void count(const Voices& voices, Mask due, Counters& counters) const {
        count_to(voices[burst_] + voices[rest_], due, counters.in_burst);
        count_to(voices[length_], due, counters.in_pattern);
        counters.number = select(due, counters.number + 1U, counters.number);
    }

    /// True if `count` would keep these counters the same as the other's.
    [[nodiscard]] bool counts_like(const Voices& voices, const Counters& counters, const PulsarMasks& other,
                                   const Counters& others) const {
        const auto same = [&](Knob own, Knob theirs) {
            return !voices.settings.moves(theirs) && !voices.settings.on(own, voices.settings[theirs]);
        };
        const Mask apart = (counters.in_burst != others.in_burst) | (counters.in_pattern != others.in_pattern) |
                           (to_float(counters.number ^ others.number) != 0.0F);
        return same(burst_, other.burst_) && same(rest_, other.rest_) && same(length_, other.length_) &&
               (voices.active & lanes_of(apart)) == 0;
    }

    /// The share of pulsarets that no mask mutes, taking the masks to be independent.
    [[nodiscard]] HWY_INLINE Vec share(const Voices& voices) const {
        Vec muted_steps = 0.0F;
        for (int step = 0; step < pulsar::kPatternSteps; ++step) {
            if (voices.settings[pattern_[step]] == 0)
                muted_steps += only(static_cast<float>(step) < voices[length_], 1.0F);
        }
        return voices[burst_] * (voices[length_] - muted_steps) * voices[probability_] /
               ((voices[burst_] + voices[rest_]) * voices[length_]);
    }

private:
    static HWY_INLINE void count_to(Vec limit, Mask lanes, Vec& counter) {
        counter = select(lanes, only(counter + 1.0F < limit, counter + 1.0F), counter);
    }

    Knob burst_, rest_, probability_, length_;
    std::array<Knob, pulsar::kPatternSteps> pattern_;
};

RUMORE_KERNEL_END
