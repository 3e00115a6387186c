#pragma once

#include <utility>
#include <vector>

#include "core/dsp/ramp.h"
#include "core/sources/atomic/long_atoms.h"
#include "core/sources/atomic/loudness.h"
#include "core/sources/atomic/onsets.h"
#include "core/sources/atomic/short_atoms.h"
#include "core/sources/atomic/slow_atoms.h"
#include "core/sources/catalogue.h"

RUMORE_KERNEL_BEGIN

/// The modes `atoms` and `geiger`. Onsets are found with a voice in each SIMD lane. Their random
/// properties are then drawn with an event in each lane.
class Atoms {
public:
    Atoms(int groups, SourceMemory& memory);

    /// Adds a tick of the `running` voices to their rows. The `fresh` ones must have been stopped.
    void render(const AtomicControls& controls, float thinning, LaneSet fresh, LaneSet running, int sides,
                AtomicRows& rows);
    void stop(int voice);

private:
    struct Voice {
        explicit Voice(atomic::Memory& memory) : short_atoms(memory), slow_atoms(memory), long_atoms(memory) {}

        bool shares_pool = false;
        ShortAtoms short_atoms;
        SlowAtoms slow_atoms;
        LongAtoms long_atoms;
    };

    struct Group {
        OnsetClock clock;
        Vec sigma;
        AtomicChangeDetector<12> changes;
        AtomLoudness loudness;
        Vec mean;
        SkippedEvents skipped;
    };

    /// The settings common to all events that are spawned in this tick.
    struct AtomSettings {
        OnsetWindow window;
        HarmonicBand band;
        Vec sigma;
        Vec gain;
        Vec max_pre_roll;  ///< How long before the tick an atom may have begun.
        Vec stride;        ///< See SlowAtoms.
        int sides;
    };

    void join_pool(const AtomicControls& controls, LaneSet fresh);
    [[nodiscard]] Vec limit_density(const AtomicControls& controls, float thinning, Mask running, Vec lookahead,
                                    Group& group);
    [[nodiscard]] Vec initial_density(Mask fresh, Vec lookahead) const;
    static void update_loudness(const AtomicControls& controls, Mask fresh, Mask running, Vec density, Group& group);
    void spawn(const AtomicControls& controls, const AtomSettings& settings, const OnsetList& events);
    void add_long(atomic::BasicAtom<Vec> atoms, Mask spawned, Bits voices, Vec stride);
    void add_short(const atomic::BasicAtom<Vec>& atoms, Mask spawned, Bits voices, bool pulses, int sides);

    SourceMemory& memory_;
    std::vector<Voice> voices_;
    PerGroup<Group> groups_;
};

RUMORE_KERNEL_END
