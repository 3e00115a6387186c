#include "sources/atomic/long_atoms.h"

#include "sources/atomic/partials.h"

RUMORE_KERNEL_BEGIN

/// A Gaussian's ratio from one frame to the next itself changes by a constant ratio, so it costs two multiplies.
struct ExactBell {
    Vec value;
    Vec ratio;
    Vec curvature;

    /// amplitude · exp(−x²), where x grows by `step` before each frame.
    static HWY_INLINE ExactBell start(Vec amplitude, Vec x, Vec step) {
        return {amplitude * exp(-x * x), exp((step - x - x) * step), polynomial(step * step, 1.0F, -2.0F, 2.0F, -4.0F / 3)};
    }

    HWY_INLINE Vec next() {
        ratio *= curvature;
        return value *= ratio;
    }
};

/// Over one tick a wide Gaussian is a parabola, to 605 / sigma³ of its peak. That costs two adds, which many
/// processors do beside the multiplies.
struct WideBell {
    Vec value;
    Vec slope;
    Vec bend;

    static HWY_INLINE WideBell start(Vec amplitude, Vec x, Vec step) {
        // The series about the middle of the tick, with its cubic term folded into the line that best fits it.
        constexpr float kHalf = 0.5F * (kTick + 1);
        x += kHalf * step;
        const Vec middle = amplitude * exp(-x * x);
        const Vec second = middle * (2.0F * x * x - 1.0F) * (step * step);
        const Vec first = middle * x * step * (square((kHalf - 1) * step) * (1.5F - x * x) - 2.0F);
        return {middle + kHalf * (kHalf * second - first), first - (1 + 2 * kHalf) * second, second + second};
    }

    HWY_INLINE Vec next() {
        slope += bend;
        return value += slope;
    }
};

template <class Bell>
struct AtomPartial {
    static constexpr int kBatch = kVectorRegisters / 6;

    Carrier carrier;
    Bell bell;
    StereoGain pan;

    HWY_INLINE Vec next() { return bell.next() * carrier.next(); }
};

template <int Sides, class Bell>
int LongAtoms::add_to_rows(int lane, AtomicRows& rows) {
    int ended = 0;
    const auto start = [&](int first) __attribute__((always_inline)) {
        atomic::AtomPage& page = pages_[first / kPage];
        const int slot = first % kPage;
        const Vec age = load(&page.age[slot]);
        const Vec step = load(&page.sharpness[slot]);
        const Vec x = age * step;
        const Vec next_x = x + step * float{kTick};
        store(&page.age[slot], age + float{kTick});
        const Mask held = lane_numbers() < static_cast<float>(count_ - first);
        const Mask sounding = held & (next_x > -atomic::kExtent) & (x <= atomic::kExtent);
        ended += count(held & (next_x > atomic::kExtent));
        return AtomPartial<Bell>{Carrier::start(&page.phase[slot], load(&page.speed[slot]), 1.0F),
                                 Bell::start(only(sounding, load(&page.amplitude[slot])), x, step),
                                 Sides == 2 ? pan_gains(load(&page.pan[slot])) : StereoGain{}};
    };
    add_partials<Sides>(count_, start, lane, rows);
    return ended;
}

void LongAtoms::render(int sides, int lane, AtomicRows& rows) {
    if (count_ == 0) return;
    const bool wide = narrow_until_ < 0;
    narrow_until_ = std::max(narrow_until_ - kTick, -1.0F);
    int ended = 0;
    if (sides == 2) {
        ended = wide ? add_to_rows<2, WideBell>(lane, rows) : add_to_rows<2, ExactBell>(lane, rows);
    } else {
        ended = wide ? add_to_rows<1, WideBell>(lane, rows) : add_to_rows<1, ExactBell>(lane, rows);
    }
    // A few silent lanes cost less than the mispredicted branches of tidying up in every tick.
    if (2 * ended >= kLanes || ended == count_) remove_ended();
}

void LongAtoms::remove_ended() {
    // Going backward, the last atom, which fills each gap, is always one that goes on.
    constexpr int kSpan = 64;
    for (int first = (count_ - 1) / kSpan * kSpan; first >= 0; first -= kSpan) {
        atomic::AtomPage& page = pages_[first / kPage];
        const int base = first % kPage;
        std::uint64_t ended = 0;
        for (int offset = 0; offset < kSpan; offset += kLanes) {
            const Vec x = load(&page.age[base + offset]) * load(&page.sharpness[base + offset]);
            ended |= std::uint64_t{lanes_of(x > atomic::kExtent)} << offset;
        }
        if (count_ - first < kSpan) ended &= (std::uint64_t{1} << (count_ - first)) - 1;
        while (ended != 0) {
            const int offset = static_cast<int>(std::bit_width(ended)) - 1;
            ended ^= std::uint64_t{1} << offset;
            const atomic::AtomPage& last_page = pages_[--count_ / kPage];
            const int last = count_ % kPage;
            page.phase[base + offset] = last_page.phase[last];
            page.speed[base + offset] = last_page.speed[last];
            page.amplitude[base + offset] = last_page.amplitude[last];
            page.pan[base + offset] = last_page.pan[last];
            page.age[base + offset] = last_page.age[last];
            page.sharpness[base + offset] = last_page.sharpness[last];
        }
    }
    pages_.shrink((count_ + kPage - 1) / kPage);
}

RUMORE_KERNEL_END
