#pragma once

#include <utility>

#include "core/dsp/sinc.h"
#include "core/sources/atomic/controls.h"
#include "core/sources/atomic/memory.h"

RUMORE_KERNEL_BEGIN

/// Frozen noise, equations 6 and 7 of the paper: one voice's noise, recorded as far as it is needed and repeated.
/// Every repeat is the same samples under a band-limited delay, so the period need not be a whole number of frames.
class Tape {
public:
    explicit Tape(atomic::Memory& memory)
        : sides_{Side{Pages(memory.tape)}, Side{Pages(memory.tape)}}, table_(&sinc_tables().pulse) {}

    /// The tape must have been released.
    void start(int sides);
    void release();

    /// True if this tick plays past what is recorded. If so there is room for it, or nothing is recorded at all.
    bool wants_noise(float period);
    void record(int lane, const AtomicRows& rows);
    /// Replaces the voice's rows, unless there was never room to record in.
    void play(float period, float rate, int sides, int lane, AtomicRows& rows);

private:
    static constexpr int kPage = atomic::TapePage::kSize;
    /// Enough for 0.24 Hz at 192 kHz.
    using Pages = PageList<atomic::TapePage, 400>;
    /// A tick, and the tail that the delay's kernel leaves in the next.
    using Stretch = std::array<float, kTick + kSincTaps>;

    struct Side {
        Pages pages;
        std::array<float, kSincTaps> tail{};
        float sum = 0;  ///< Of this repeat so far.
        float weight = 0;
        float mean = 0;  ///< Of the last repeat, and taken out of this one.
    };

    /// In frames.
    struct Repeat {
        double period;
        double length;  ///< Less than the period if the tape is.
        float seam;     ///< The fade at each end.
    };

    [[nodiscard]] bool has_room() const { return recorded_ < sides_[0].pages.size() * kPage; }
    void add_repeat(const Repeat& repeat, Side& side, Stretch& out) const;

    int side_count_ = 1;
    int recorded_ = 0;
    double start_ = 0;  ///< When this repeat began, in frames from the start of the tick.
    std::array<Side, 2> sides_;
    const SincTable* table_;
};

RUMORE_KERNEL_END
