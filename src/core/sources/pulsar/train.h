#pragma once

#include <optional>

#include "core/sources/pulsar/dc_offset.h"
#include "core/sources/pulsar/jitter.h"
#include "core/sources/pulsar/masks.h"
#include "core/sources/pulsar/overlap_add.h"
#include "core/sources/pulsar/pulsaret_lists.h"
#include "core/sources/strip.h"

RUMORE_KERNEL_BEGIN

/// One pulsar train. It works out the onsets with voices in lanes, and hands the pulsarets to their group's lists.
class PulsarTrain {
public:
    /// What the settings call for. Most trains use few of the features, and skip the rest.
    struct Features {
        bool on;
        bool strip_drifts;
        bool fader_moves;
        bool shape_drifts;  ///< Anything else that a Plan depends on.
        bool stereo;        ///< It may be, depending on the voices' values.
        bool alternates;    ///< Every second pulsaret differs in delay or pan, or the masks set the pan.
        bool masks;
        bool jitters_formant;
        bool jitters_onsets;
        bool regular;  ///< Until the voices are stirred, its pulsarets can differ only by pitch, or by alternating.
    };

    /// What a train has for one group of voices. What is read in every tick comes first.
    struct State {
        Vec next_onset;      ///< Periods from the start of the tick to the next onset.
        Vec speed;           ///< Periods per frame, for `key`; 0 in the lanes that are silent.
        Vec rounding_error;  ///< Kahan compensation, as in a Phasor.
        Vec horizon;         ///< A pulsaret is started once `next_onset` is below this. It is part of the plan.
        LaneSet sounding;
        bool resting;  ///< The strip has come to a stop, and is not being run.
        bool planned;
        DcOffset dc;

        Vec key;
        Vec period;  ///< In frames.
        PulsarMasks::Counters counters;
        /// The next pulsarets. All but their ages and gains is kept for as long as nothing moves.
        struct Plan {
            Onsets onsets;
            Mask sines;  ///< These two: where they go. If neither, they are too short to be heard.
            Mask tables;
            Mask settled;   ///< Neither the pitch nor the fader can change them once they have begun.
            Mask lopsided;  ///< They may have a mean.
            Mask aimed;     ///< The DC offset is final, and need not be worked out again.
            ShapeSettings shape;
        } plan;
        std::uint64_t sounds_identity;
        PulsaretMeans means;
    };

    /// What the trains of a group share in one tick.
    struct Context {
        const Voices& voices;
        bool calm;  ///< Nothing has stirred the voices, and their pitches and the sounds are as in the last tick.
        PulsaretLists& lists;
        OverlapAdd& overlap_add;
        SoundsByTrain& sounds;
        pulsar::PieceCache& cache;
    };

    PulsarTrain(const Scope& scope, int groups);

    /// Call whenever the settings have been edited.
    void read(const Settings& settings);

    [[nodiscard]] bool on() const { return features_.on; }
    [[nodiscard]] bool may_be_stereo() const { return features_.stereo; }
    [[nodiscard]] bool stereo(const Voices& voices) const;

    /// A tick takes these three in turn. `number` counts from 0.
    void prepare(const Context& context, int number, State& state);
    /// Starts the pulsarets that fall in this tick, and returns how many found no room.
    int start_due(const Context& context, int number, State& state) const;
    static void end_tick(State& state);

    /// Its pulsaret, if that is the same at every onset of every voice and suits a stack. That holds until the voices
    /// are stirred, for pitches up to `top_speed`, which it lowers to suit.
    std::optional<StackLayer> layer(const Context& context, int number, State& state, Vec& top_speed) const;

    /// All that an onset takes besides its pulsaret and the time of the next.
    void pass_onset(const Context& context, int number, Mask due, State& state) const;

    /// True if, while the ticks are calm, passing its onsets would only repeat what the leader does.
    [[nodiscard]] bool only_echoes(const Voices& voices, const State& state, const PulsarTrain& leader,
                                   const State& leaders) const {
        return state.resting && state.planned && (voices.active & ~lanes_of(state.plan.aimed)) == 0 &&
               masks_.counts_like(voices, state.counters, leader.masks_, leaders.counters);
    }

private:
    void run_strip(const Context& context, int number, State& state);
    void retune(const Context& context, int number, const Strip::Pass& pass, State& state) const;
    void find_sounds(const Context& context, int number, State& state) const;
    [[nodiscard]] Vec pulsaret_speed(const Voices& voices, Vec speed, Vec formant_ratio = 1.0F) const;
    void plan(const Context& context, int number, Vec formant_ratio, State& state) const;
    void renew_plan(const Context& context, int number, State& state) const;
    int start_pulsarets(const Context& context, int number, State& state) const;
    static int hand_over(const Context& context, Mask lanes, State::Plan& plan);
    void mind_dc(const Context& context, int number, Mask due, State& state) const;
    void aim_dc(const Context& context, Mask due, State& state) const;
    [[nodiscard]] StereoGain train_mean(const Voices& voices, const State& state, Vec pulsaret_mean) const;
    void set_pan_gains(const Voices& voices, Mask even, Mask unmasked, Onsets& onsets) const;

    Features features_{};
    Knob formant_, hybrid_, wave_, cycles_, harmonics_, envelope_, position_, width_, phase_, overlap_limit_, overflow_,
        fade_, channel_mask_, level_, pan_, fm_amount_, fm_ratio_;
    PulsarMasks masks_;
    PulsarJitter jitter_;
    SoundKnob wave_sound_, envelope_sound_;
    Strip strip_;
};

/// A macro that could widen the train does not double the cost of its voices until it is turned.
HWY_INLINE bool PulsarTrain::stereo(const Voices& voices) const {
    if (!features_.stereo || voices.centred) return false;
    return any(mask_of(voices.active) & ((voices[width_] != 0.0F) | (voices[pan_] != 0.0F))) ||
           voices.settings[channel_mask_] != 0 || jitter_.stereo(voices.settings);
}

HWY_INLINE void PulsarTrain::prepare(const Context& context, int number, State& state) {
    if (!context.calm || !state.resting) run_strip(context, number, state);
    if (!context.calm) find_sounds(context, number, state);
}

HWY_INLINE int PulsarTrain::start_due(const Context& context, int number, State& state) const {
    if (!state.planned) state.horizon = state.speed * (kTick + Pulsaret::kRingingFrames);
    return any(state.next_onset < state.horizon) ? start_pulsarets(context, number, state) : 0;
}

HWY_INLINE void PulsarTrain::pass_onset(const Context& context, int number, Mask due, State& state) const {
    if (!state.planned || any(due & ~state.plan.aimed)) mind_dc(context, number, due, state);
    masks_.count(context.voices, due, state.counters);
}

HWY_INLINE void PulsarTrain::end_tick(State& state) {
    const Vec distance = state.speed * float{kTick} + state.rounding_error;
    const Vec next_onset = state.next_onset - distance;
    state.rounding_error = distance - (state.next_onset - next_onset);
    state.next_onset = next_onset;
}

RUMORE_KERNEL_END
