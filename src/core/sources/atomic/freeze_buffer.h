#pragma once

#include <utility>

#include "core/dsp/sinc.h"
#include "core/sources/atomic/controls.h"
#include "core/sources/atomic/memory.h"

RUMORE_KERNEL_BEGIN

/// Frozen noise, equations 6 and 7 of the paper: one voice's noise, recorded as far as it is needed and repeated.
/// Every repeat is the same samples through a windowed-sinc fractional delay, so the period need not be a whole number
/// of frames.
class FreezeBuffer {
public:
    explicit FreezeBuffer(atomic::Memory& memory)
        : sides_{Side{Pages(memory.freeze_pages)}, Side{Pages(memory.freeze_pages)}}, table_(&sinc_tables().pulse) {}

    /// Call `release` first.
    void start(int sides);
    void release();

    /// True if this tick plays past what is recorded. If so there is room for it, or nothing is recorded at all.
    bool needs_recording(float period);
    void record(int lane, const AtomicRows& rows);
    /// Replaces the voice's rows, unless there was never room to record in.
    void play(float period, float rate, int sides, int lane, AtomicRows& rows);

private:
    static constexpr int kPage = atomic::FreezePage::kSize;
    /// Enough for 0.24 Hz at 192 kHz.
    using Pages = PageList<atomic::FreezePage, 400>;
    /// A tick, and the tail that the delay's kernel leaves in the next.
    using TickWithTail = std::array<float, kTick + kSincTaps>;

    struct Side {
        Pages pages;
        std::array<float, kSincTaps> tail{};
        float sum = 0;  ///< Of this repeat so far.
        float weight = 0;
        float mean = 0;  ///< The last repeat's DC offset, which is subtracted from this one.
    };

    /// In frames.
    struct Repeat {
        double period;
        double length;      ///< Less than the period if the recording is shorter.
        float fade_frames;  ///< The fade at each end.
    };

    [[nodiscard]] bool has_room() const { return recorded_ < sides_[0].pages.size() * kPage; }
    void add_repeat(const Repeat& repeat, Side& side, TickWithTail& out) const;

    int side_count_ = 1;
    int recorded_ = 0;
    double start_ = 0;  ///< When this repeat began, in frames from the start of the tick.
    std::array<Side, 2> sides_;
    const SincTable* table_;
};

RUMORE_KERNEL_END
