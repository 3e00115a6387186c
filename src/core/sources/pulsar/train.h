#pragma once

#include "core/sources/pulsar/hann_sines.h"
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
    int advance(const Voices& voices);

    /// Call after `advance`.
    void add_to_rows(const Voices& voices, int channels, VoiceRows& rows);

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
        HannSines hann_sines;
        TablePulsarets table_pulsarets;
    };

    int start_pulsarets(const Voices& voices, State& state) const;
    void set_pan_gains(const Voices& voices, Mask even, Mask unmasked, Onsets& onsets) const;
    void add_ramped(const Voices& voices, int channels, VoiceRows& rows);
    template <int Sides>
    static void add_pulsarets(State& state, VoiceRows& rows);

    Knob formant_, hybrid_, wave_, cycles_, harmonics_, envelope_, width_, phase_, overlap_limit_, overflow_, fade_,
        channel_mask_, pan_;
    PulsarMasks masks_;
    const pulsar::WaveTables* tables_;
    Strip strip_;
    PerGroup<State> states_;
};

RUMORE_KERNEL_END
