#pragma once

#include "core/sources/pulsar/dc_offset.h"
#include "core/sources/pulsar/hann_sines.h"
#include "core/sources/pulsar/jitter.h"
#include "core/sources/pulsar/masks.h"
#include "core/sources/pulsar/mixer.h"
#include "core/sources/pulsar/table_pulsarets.h"
#include "core/sources/strip.h"

RUMORE_KERNEL_BEGIN

/// One pulsar train. Onsets are worked out with voices in lanes; the pulsarets of a whole group share two lists.
class PulsarTrain {
public:
    PulsarTrain(const Scope& scope, int groups);

    [[nodiscard]] bool on(const Settings& settings) const { return strip_.on(settings); }
    [[nodiscard]] bool stereo(const Settings& settings) const;

    /// Starts the pulsarets that fall in this tick, and returns how many found no room.
    int advance(const Voices& voices, ShapeTables& tables);

    /// Call these two after `advance`.
    void add_to_rows(const Voices& voices, int channels, ShapeTables& tables, VoiceRows& rows);
    void remove_dc(const Voices& voices, int channels, StereoBlock& audio) {
        State& state = states_[voices];
        state.dc.subtract(voices.fresh, state.speed, state.fader, channels, audio);
    }

private:
    struct State {
        Vec key;
        Vec speed;           ///< Periods per frame, for `key`.
        Vec period;          ///< In frames.
        Vec next_onset;      ///< Periods from the start of the tick to the next onset.
        Vec rounding_error;  ///< Kahan compensation, as in a Phasor.
        PulsarMasks::Counters counters;
        Fader fader;
        LaneSet sounding;
        PulsaretMeans means;
        DcOffset dc;
        HannSines hann_sines;
        TablePulsarets table_pulsarets;
    };

    using ShapeSettings = TablePulsarets::ShapeSettings;

    [[nodiscard]] Vec pulsaret_speed(const Voices& voices, Vec speed, Vec formant_ratio = 1.0F) const;
    void retune(const Voices& voices, const Strip::Pass& pass, State& state) const;
    int start_pulsarets(const Voices& voices, State& state, ShapeTables& tables) const;
    ShapeSettings shape_of(const Voices& voices, const State& state, const Onsets& onsets) const;
    StereoGain train_mean(const Voices& voices, const State& state, Vec pulsaret_mean, Vec length) const;
    void set_pan_gains(const Voices& voices, Mask even, Mask unmasked, Onsets& onsets) const;
    void add_ramped(const Voices& voices, int channels, ShapeTables& tables, VoiceRows& rows);
    template <int Sides>
    static void add_pulsarets(State& state, ShapeTables& tables, VoiceRows& rows);

    Knob formant_, hybrid_, wave_, cycles_, harmonics_, envelope_, width_, phase_, overlap_limit_, overflow_, fade_,
        channel_mask_, pan_, fm_amount_, fm_ratio_;
    PulsarMasks masks_;
    PulsarJitter jitter_;
    Strip strip_;
    PerGroup<State> states_;
};

RUMORE_KERNEL_END
