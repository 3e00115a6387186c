#pragma once

#include "sources/pulsar/masks.h"
#include "sources/pulsar/pulsaret.h"
#include "sources/strip.h"

RUMORE_KERNEL_BEGIN

/// One pulsar train. Onsets are worked out with voices in lanes; the pulsarets of a whole group go in one list.
class PulsarTrain {
public:
    /// A tick for each channel and voice.
    using Rows = std::array<std::array<Row, kLanes>, 2>;

    PulsarTrain(const Scope& scope, int groups);

    [[nodiscard]] bool on(const Settings& settings) const { return strip_.on(settings); }
    [[nodiscard]] bool stereo(const Settings& settings) const;

    /// Adds to the rows, and returns how many pulsarets found no room.
    int render(const Voices& voices, int channels, Rows& rows);

private:
    /// 17 may overlap, and at the top pitches as many again start within a tick and its margins.
    static constexpr int kRoom = 48 * kLanes;

    struct State {
        Vec due;   ///< Periods from the start of the tick to the next onset.
        Vec lost;  ///< To rounding, as in a Phasor.
        PulsarMasks::Counters counters;
        int count;
        std::array<Pulsaret, kRoom> pulsarets;
    };

    /// What the pulsarets that start in this tick share, for each voice.
    struct Shape {
        Vec speed;
        Vec end;
        Vec fade;
        LaneSet smooth;
    };

    static void forget(LaneSet lanes, State& state);
    [[nodiscard]] Shape shape(const Voices& voices, Vec period) const;
    int start_pulsarets(const Voices& voices, Vec speed, State& state) const;
    template <int Sides>
    static void add_pulsarets(const Fader& fader, State& state, Rows& rows);

    Knob formant_, hybrid_, wave_, cycles_, harmonics_, envelope_, width_, phase_, overlap_limit_, overflow_, fade_,
        channel_mask_, pan_;
    PulsarMasks masks_;
    const pulsar::WaveTables* tables_;
    Strip strip_;
    PerGroup<State> states_;
};

RUMORE_KERNEL_END
