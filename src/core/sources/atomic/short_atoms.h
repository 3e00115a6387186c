#pragma once

#include "core/dsp/sinc.h"
#include "core/sources/atomic/atom.h"
#include "core/sources/atomic/controls.h"
#include "core/sources/atomic/memory.h"

RUMORE_KERNEL_BEGIN

/// The short atoms and the pulses of one voice. Each is drawn whole, as it is born, on a canvas of coming audio.
class ShortAtoms {
public:
    explicit ShortAtoms(atomic::Memory& memory) : canvas_(memory.canvases), table_(&sinc_tables().pulse) {}

    /// Both return false if there is no room. A pulse's amplitude is its area, in frames.
    bool add(const atomic::Atom& atom, int sides);
    bool add_pulse(const atomic::Atom& pulse, int sides);

    HWY_INLINE void render(int sides, int lane, AtomicRows& rows) {
        if (canvas_.size() != 0) play(sides, lane, rows);
    }

    void release() { canvas_.shrink(0); }

private:
    /// Room before the tick, for events that were under way when the note began.
    static constexpr int kBehind = 64;
    /// How far the tick moves along the canvas before what is ahead is moved back.
    static constexpr int kTravel = 256;
    /// An atom is born at most 3 · 16 short sigmas and two ticks before its centre.
    static constexpr int kAhead = atomic::Canvas::kSize - kBehind - kTravel;

    using Gains = std::array<float, 2>;

    bool prepare(const atomic::Atom& atom);
    static Gains gains_of(const atomic::Atom& atom, int sides);
    void draw_sampled(const atomic::Atom& atom, int sides);
    void draw_as_pulses(const atomic::Atom& atom, int sides);
    void draw_pulse(float centre, float area, const Gains& gains, int sides);
    void play(int sides, int lane, AtomicRows& rows);

    PageList<atomic::Canvas, 1> canvas_;
    const SincTable* table_;
    int head_ = kBehind;
};

RUMORE_KERNEL_END
