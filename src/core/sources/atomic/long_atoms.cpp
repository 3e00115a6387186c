#include "core/sources/atomic/long_atoms.h"

#include "core/sources/atomic/partials.h"

RUMORE_KERNEL_BEGIN

/// A Gaussian's ratio from one frame to the next itself changes by a constant ratio, so it costs two multiplies.
struct ExactGaussian {
    Vec value;
    Vec ratio;
    Vec curvature;

    /// exp(−x²), where x grows by `step` before each frame.
    static HWY_INLINE ExactGaussian start(Mask sounding, Vec x, Vec step) {
        return {only(sounding, exp(-x * x)), exp((step - x - x) * step),
                polynomial(step * step, 1.0F, -2.0F, 2.0F, -4.0F / 3)};
    }

    HWY_INLINE Vec next() {
        ratio *= curvature;
        return value *= ratio;
    }
};

/// exp(−x²) within 1e-5, for x within ±3.2: a polynomial for its eighth root, squared three times.
HWY_INLINE Vec approx_gaussian(Vec x) {
    return square(square(
        square(polynomial(x * x, 0.999999619F, -0.124993378F, 0.00779713492F, -0.000314714616F, 7.3750767e-06F))));
}

/// Over one tick a wide Gaussian is a parabola, to 605 / sigma³ of its peak, and that is piecewise linear, to
/// 2 / sigma². This costs little more than one add, which many processors run in parallel with the multiplies.
struct WideGaussian {
    Vec value;
    Vec slope;
    Vec bend;

    static HWY_INLINE WideGaussian start(Mask sounding, Vec x, Vec step) {
        // The Taylor series about the middle of the tick, with its cubic term folded into the line that best fits it.
        constexpr float kHalf = 0.5F * (kTick + 1);
        x += kHalf * step;
        const Vec middle = only(sounding, approx_gaussian(x));
        const Vec second = middle * (2.0F * x * x - 1.0F) * (step * step);
        const Vec first = middle * x * step * (square((kHalf - 1) * step) * (1.5F - x * x) - 2.0F);
        constexpr float kSegment = kPartialStride;
        return {middle + (kHalf * kHalf - kSegment * kSegment / 8) * second - kHalf * first,
                first - (2 * kHalf + kSegment) * second, 2 * kSegment * second};
    }

    HWY_INLINE void update_slope() { slope += bend; }
    HWY_INLINE Vec next() { return value += slope; }
};

template <class Window>
struct AtomPartial {
    /// Each takes up to seven registers. With only sixteen, x86 reads those that do not change from memory.
    static constexpr int kBatch = HWY_TARGET == HWY_AVX3 ? 6 : kVectorRegisters == 32 ? 4 : 3;

    Carrier carrier;
    Window window;
    Vec side;

    HWY_INLINE Vec next() { return window.next() * carrier.next(); }
};

LongAtoms::Fields LongAtoms::fields_of(const atomic::BasicAtom<Vec>& atoms) {
    const Vec age = -1.0F - atoms.centre;
    const Vec phase = atoms.phase + fraction(atoms.speed * age);
    const Vec tick_turns = fraction(atoms.speed * float{kTick});
    const MidSide pan = any(atoms.pan != 0.0F) ? MidSide::of(pan_gains(atoms.pan)) : MidSide{1.0F, 0.0F};
    return {pan.mid * atoms.amplitude * cos_turns(phase),
            pan.mid * atoms.amplitude * sin_turns(phase),
            Carrier::cosine_of(atoms.speed),
            sin_turns(atoms.speed),
            cos_turns(tick_turns),
            sin_turns(tick_turns),
            age,
            1.0F / atoms.sigma,
            pan.side};
}

template <int Sides, class Window>
int LongAtoms::add_to_rows(int lane, AtomicRows& rows) {
    int ended = 0;
    const auto start = [&](unsigned first) __attribute__((always_inline)) {
        auto& page = pages_[static_cast<int>(first / kPage)].fields;
        const auto at = [&](atomic::AtomField field) { return &page[field][first % kPage]; };
        const Vec age = load(at(atomic::kAge));
        const Vec step = load(at(atomic::kInverseSigma));
        const Vec x = age * step;
        const Vec next_x = x + step * float{kTick};
        store(at(atomic::kAge), age + float{kTick});
        const Mask held = lane_numbers() < static_cast<float>(count_ - static_cast<int>(first));
        const Mask sounding = held & (next_x > -atomic::kExtent) & (x <= atomic::kExtent);
        ended += count(held & (next_x > atomic::kExtent));

        const Vec real = load(at(atomic::kReal));
        const Vec imaginary = load(at(atomic::kImaginary));
        const Vec tick_cosine = load(at(atomic::kTickCosine));
        const Vec tick_sine = load(at(atomic::kTickSine));
        // Lanes that hold no atom are zeroed, for rounding could make them grow without end.
        store(at(atomic::kReal), only(held, real * tick_cosine - imaginary * tick_sine));
        store(at(atomic::kImaginary), only(held, imaginary * tick_cosine + real * tick_sine));
        const Vec cosine = load(at(atomic::kFrameCosine));
        // GCC would copy a named window through memory in pieces, and stall on reading it back.
        return AtomPartial<Window>{{real, real * cosine + imaginary * load(at(atomic::kFrameSine)), cosine + cosine},
                                   Window::start(sounding, x, step),
                                   load(at(atomic::kSide))};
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
        ended = wide ? add_to_rows<2, WideGaussian>(lane, rows) : add_to_rows<2, ExactGaussian>(lane, rows);
    } else {
        ended = wide ? add_to_rows<1, WideGaussian>(lane, rows) : add_to_rows<1, ExactGaussian>(lane, rows);
    }
    // A few silent lanes cost less than the mispredicted branches of compacting in every tick.
    if (2 * ended >= kLanes || ended == count_) remove_ended();
}

void LongAtoms::remove_ended() {
    // Going backward, the last atom, which fills each gap, is always one that has not ended.
    constexpr int kSpan = 64;
    for (int first = (count_ - 1) / kSpan * kSpan; first >= 0; first -= kSpan) {
        auto& page = pages_[first / kPage].fields;
        const int base = first % kPage;
        std::uint64_t ended = 0;
        for (int offset = 0; offset < kSpan; offset += kLanes) {
            const Vec x = load(&page[atomic::kAge][base + offset]) * load(&page[atomic::kInverseSigma][base + offset]);
            ended |= std::uint64_t{lanes_of(x > atomic::kExtent)} << offset;
        }
        if (count_ - first < kSpan) ended &= (std::uint64_t{1} << (count_ - first)) - 1;
        while (ended != 0) {
            const int offset = static_cast<int>(std::bit_width(ended)) - 1;
            ended ^= std::uint64_t{1} << offset;
            const auto& last = pages_[--count_ / kPage].fields;
#pragma GCC unroll 9
            for (int field = 0; field < atomic::kAtomFields; ++field)
                page[field][base + offset] = last[field][count_ % kPage];
        }
    }
    pages_.shrink((count_ + kPage - 1) / kPage);
}

RUMORE_KERNEL_END
