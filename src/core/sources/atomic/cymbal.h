#pragma once

#include <vector>

#include "core/sources/atomic/controls.h"
#include "core/sources/atomic/harmonicity.h"
#include "core/sources/atomic/memory.h"
#include "core/sources/atomic/spectral_sines.h"

RUMORE_KERNEL_BEGIN

/// Equation 2 of the paper: steady sines of random frequency and phase, with one voice's sines in lanes.
/// While nothing moves them, many sines are rendered some ticks ahead by an inverse FFT, at a fraction of the cost.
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
        PageList<atomic::OverlapAddBuffer, 1> ahead;  ///< Held while the voice plays what was rendered ahead.
        int allocated = 0;                            ///< Sines that have a phase and a frequency.
        int wanted = 0;                               ///< Those of them that are to sound.
        int ticks_left = 0;                           ///< Until the amplitude fade ends.
        int ticks_played = 0;                         ///< Of `ahead`. The phases stay at its start meanwhile.
        int ticks_unsettled = 0;                      ///< Until it is worth rendering ahead again.
        float bend = 1;
        float width = 0;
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
    static void play(const AtomicControls& controls, int lane, Voice& voice, AtomicRows& rows);
    /// Returns false if it is not worth it, or there is no buffer.
    bool play_ahead(const AtomicControls& controls, int lane, int sides, Voice& voice, AtomicRows& rows) const;
    void render_ahead(const AtomicControls& controls, int lane, int sides, Voice& voice) const;
    /// Brings the phases up to date, and gives up what was rendered ahead.
    static void catch_up(Voice& voice);

    const SpectralSines::Tables& tables_ = SpectralSines::tables();
    std::vector<Voice> voices_;
    PerGroup<Group> groups_;
};

RUMORE_KERNEL_END
