#pragma once

#include <vector>

#include "core/sources/atomic/controls.h"
#include "core/sources/atomic/harmonicity.h"
#include "core/sources/atomic/memory.h"

RUMORE_KERNEL_BEGIN

/// Equation 2 of the paper: steady sines of random frequency and phase, with one voice's sines in lanes.
class Cymbal {
public:
    Cymbal(int groups, atomic::Memory& memory);

    /// Adds a tick of the `running` voices to their rows. The `fresh` ones must have been stopped.
    void render(const AtomicControls& controls, LaneSet fresh, LaneSet running, int sides, AtomicRows& rows);
    void stop(int voice);

private:
    static constexpr int kPage = atomic::SinePage::kSize;
    /// Sines are allocated in multiples of the widest vector, so that every target gives them the same phases.
    static constexpr int kRun = 16;

    struct Voice {
        PageList<atomic::SinePage, atomic::kMaxSines / kPage> pages;
        int allocated = 0;   ///< Sines that have a phase and a frequency.
        int wanted = 0;      ///< Those of them that are to sound.
        int ticks_left = 0;  ///< Until the amplitude fade ends.
    };

    struct Group {
        Vec tuned_to;  ///< The pitch for which the frequencies were computed.
        AtomicChangeDetector<3> band;
        AtomicChangeDetector<2> amplitudes;
    };

    /// Adds sines up to `voice.wanted`. They start silent if `sounding` is 0.
    static void allocate_sines(const AtomicControls& controls, int lane, int sounding, Voice& voice);
    static void tune(const HarmonicBand& band, Bits seed, int from, Voice& voice);
    static Vec amplitudes(const AtomicControls& controls, int lane, int sounding, int first);
    template <int Sides, bool Fading>
    static void play(const AtomicControls& controls, int lane, float bend, Voice& voice, AtomicRows& rows);

    std::vector<Voice> voices_;
    PerGroup<Group> groups_;
};

RUMORE_KERNEL_END
