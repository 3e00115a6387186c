#pragma once

#include "core/dsp/sinc.h"
#include "core/sources/atomic/atom.h"
#include "core/sources/atomic/controls.h"
#include "core/sources/atomic/memory.h"

RUMORE_KERNEL_BEGIN

/// The short atoms and the pulses of one voice. Each is rendered whole when it is spawned, by overlap-add.
class ShortAtoms {
public:
    explicit ShortAtoms(atomic::Memory& memory) : buffer_(memory.overlap_add_buffers), table_(&sinc_tables().pulse) {}

    /// Both return false if there is no room. A pulse's amplitude is its area, in frames.
    bool add(const atomic::Atom& atom, int sides);
    bool add_pulse(const atomic::Atom& pulse, int sides);

    HWY_INLINE void render(int sides, int lane, AtomicRows& rows) {
        if (buffer_.size() != 0) play(sides, lane, rows);
    }

    void release() { buffer_.shrink(0); }

private:
    /// Room before the tick, for events that were under way when the note began.
    static constexpr int kHistory = 64;
    /// How far the read position advances before the buffer's contents are shifted back.
    static constexpr int kShiftInterval = 256;
    /// An atom is spawned at most 3 · 16 short sigmas and two ticks before its centre.
    static constexpr int kLookahead = atomic::OverlapAddBuffer::kSize - kHistory - kShiftInterval;

    using Gains = std::array<float, 2>;

    bool prepare(const atomic::Atom& atom);
    static Gains gains_of(const atomic::Atom& atom, int sides);
    void render_sampled(const atomic::Atom& atom, int sides);
    void render_as_pulses(const atomic::Atom& atom, int sides);
    void render_pulse(float centre, float area, const Gains& gains, int sides);
    void play(int sides, int lane, AtomicRows& rows);

    PageList<atomic::OverlapAddBuffer, 1> buffer_;
    const SincTable* table_;
    int head_ = kHistory;
};

RUMORE_KERNEL_END
