#pragma once

#include "core/voice/mix.h"
#include "core/voice/voices.h"

RUMORE_KERNEL_BEGIN

/// The channel strip of a source: the level, pan and pitch that every source has.
class Strip {
public:
    struct Pass {
        Mask fresh;  ///< New notes, and notes that began while the source was off.
        Vec onset;
        Vec key;
        Fader fader;
    };

    Strip(const Scope& scope, int groups)
        : level_(scope("level")),
          pan_(scope("pan")),
          octave_(scope("octave")),
          tune_(scope("tune")),
          fine_(scope("fine")),
          keytrack_(scope("keytrack")),
          states_(groups) {}

    [[nodiscard]] bool on(const Settings& settings) const { return settings.on(level_); }

    /// Call once for each tick and group that the source renders. `trim` scales the level.
    HWY_INLINE Pass begin(const Voices& voices, Vec trim = 1.0F) { return begin(voices, trim, voices.centred); }

    /// For the source that makes the others `centred`, and is not itself.
    HWY_INLINE Pass begin(const Voices& voices, Vec trim, bool centred) {
        State& state = states_[voices];
        const Mask fresh = state.skipped_ticks.fresh(voices);
        // A source that comes on in mid-note fades in.
        state.left.last = except(fresh, state.left.last);
        state.right.last = except(fresh, state.right.last);

        const bool panned = voices.settings.on(pan_) && !centred;
        const Vec level = voices[level_] * trim;
        const StereoGain pan = panned ? pan_gains(voices[pan_]) : StereoGain{1.0F, 1.0F};
        const Vec key = 69.0F + voices.tracked(keytrack_) + voices.detune + 12.0F * voices[octave_] + voices[tune_] +
                        0.01F * voices[fine_];
        return {fresh,
                only(voices.fresh, voices.onset),
                key,
                {state.left.to(level * pan.left, voices.fresh),
                 state.right.to(level * pan.right, voices.fresh),
                 panned,
                 voices.deviation(level_, deviation_) ? &deviation_ : nullptr,
                 {trim * pan.left, trim * pan.right}}};
    }

    /// False if `begin` would give the same for as long as the voices keep their pitches and are not stirred.
    [[nodiscard]] bool drifts(const Settings& settings) const {
        return std::ranges::any_of(std::array{level_, pan_, octave_, tune_, fine_, keytrack_},
                                   [&](Knob knob) { return settings.drifts(knob); });
    }

    /// Call before `begin` if the source has been rendering with the last pass in its place.
    void resume(const Voices& voices) { states_[voices].skipped_ticks.next_tick = voices.tick.number; }

private:
    struct State {
        SkippedTickDetector skipped_ticks;
        Ramp left;
        Ramp right;
    };

    Knob level_, pan_, octave_, tune_, fine_, keytrack_;
    PerGroup<State> states_;
    Block deviation_;  ///< For the group being rendered.
};

/// The phase increment (cycles per frame) for a frequency, clamped to the range that every oscillator supports.
HWY_INLINE Vec speed_of(Vec hertz, float rate) { return clamp(hertz * (1 / rate), 1e-8F, 0.499F); }

RUMORE_KERNEL_END
