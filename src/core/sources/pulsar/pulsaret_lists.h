#pragma once

#include "core/sources/pulsar/hann_sines.h"
#include "core/sources/pulsar/mixer.h"
#include "core/sources/pulsar/table_pulsarets.h"

RUMORE_KERNEL_BEGIN

/// All the sounding pulsarets of a group of voices, and the faders that they go through.
struct PulsaretLists {
    bool in_use;  ///< If not, the lists are empty. That saves a look at each, as they lie far apart.
    TrackFaders faders;
    HannSines<false> single_sines;
    HannSines<true> repeated_sines;
    TablePulsarets tables;

    /// These two return how many found no room.
    HWY_INLINE int start_tables(LaneSet lanes, const Onsets& onsets, const ShapeSettings& settings) {
        in_use = true;
        return tables.start(lanes, onsets, settings);
    }

    HWY_INLINE int start_sines(Mask lanes, const Onsets& onsets) {
        in_use = true;
        const Mask repeated = lanes & (onsets.cycles > 1.0F);
        if (!any(repeated)) return single_sines.start(lanes, onsets);
        return single_sines.start(lanes & ~repeated, onsets) + repeated_sines.start(repeated, onsets);
    }

    /// Makes a train's pulsarets go on from the same point, so many times as fast in each voice.
    void speed_up(int train, Vec ratios, const SoundsByTrain& sounds);

    void remove(TrackSet tracks);

    /// Adds a tick of each to its voice's rows, and drops those that end in it.
    void render(int channels, const SoundsByTrain& sounds, pulsar::PieceCache& cache, VoiceRows& rows);
};

RUMORE_KERNEL_END
