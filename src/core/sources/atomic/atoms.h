#pragma once

#include <utility>
#include <vector>

#include "core/dsp/ramp.h"
#include "core/sources/atomic/long_atoms.h"
#include "core/sources/atomic/loudness.h"
#include "core/sources/atomic/onsets.h"
#include "core/sources/atomic/short_atoms.h"
#include "core/sources/catalogue.h"

RUMORE_KERNEL_BEGIN

/// The modes `atoms` and `geiger`. Onsets are found with voices in lanes, and given their traits with events in lanes.
class Atoms {
public:
    Atoms(int groups, SourceMemory& memory);

    /// Adds a tick of the `running` voices to their rows. The `fresh` ones must have been stopped.
    void render(const AtomicControls& controls, float thinning, LaneSet fresh, LaneSet running, int sides,
                AtomicRows& rows);
    void stop(int voice);

private:
    struct Voice {
        LongAtoms long_atoms;
        ShortAtoms short_atoms;
        bool shares_pool = false;
    };

    struct Group {
        OnsetClock clock;
        Vec sigma;
        AtomicWatch<12> watch;
        AtomLoudness loudness;
        Vec mean;
        Vec thinned;  ///< The fraction of a skipped atom that is yet to be counted.
    };

    /// What the events that are born in this tick share.
    struct Litter {
        OnsetWindow window;
        HarmonicBand band;
        Vec sigma;
        Vec gain;
        Vec head_start;  ///< How long before the tick an atom may have begun.
        int sides;
    };

    void join_pool(const AtomicControls& controls, LaneSet fresh);
    [[nodiscard]] Vec affordable(const AtomicControls& controls, float thinning, Mask running, Vec reach, Group& group);
    [[nodiscard]] Vec opening_density(Mask fresh, Vec reach) const;
    static void update_loudness(const AtomicControls& controls, Mask fresh, Mask running, Vec density, Group& group);
    void bear(const AtomicControls& controls, const Litter& litter, const OnsetList& events);
    void place(const atomic::BasicAtom<Vec>& atoms, Mask born, Bits voices, bool pulses, int sides);

    SourceMemory& memory_;
    std::vector<Voice> voices_;
    PerGroup<Group> groups_;
};

RUMORE_KERNEL_END
