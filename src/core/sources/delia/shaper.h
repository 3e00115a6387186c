// An oscillator's last stage: one of the two saturators, oversampled if the patch asks for it.
#pragma once

#include <optional>

#include "core/dsp/oversampler.h"
#include "core/dsp/ramp.h"
#include "core/dsp/saturator.h"
#include "core/sources/delia/parameters.h"

RUMORE_KERNEL_BEGIN

class DeliaShaper {
public:
    /// Returns about how much a sine of this size will grow.
    Vec start(Mask lanes, delia::Shape shape, Vec amount, Vec size) {
        oversampler_.clear(lanes);
        amount_ = select(lanes, amount, amount_);
        odd_ = OddSaturator::of(amount_);
        even_ = EvenSaturator::of(amount_);
        shape_ = shape;
        size = max(size, 1e-3F);
        return (shape == delia::Shape::Odd ? odd_(size) : 0.5F * (even_(size) - even_(-size))) / size;
    }

    /// With no saturation there is only the oversampler's delay, which keeps the two oscillators in step.
    void bypass(int oversample, Block& block) {
        amount_ = 0.0F;
        shape_.reset();
        if (oversample > 1) oversampler_.apply(oversample, block, [](Vec x, int) { return x; });
    }

    void render(delia::Shape shape, Vec amount, int oversample, Block& block) {
        if (shape == delia::Shape::Odd) {
            render(odd_, shape, amount, oversample, block);
        } else {
            render(even_, shape, amount, oversample, block);
        }
    }

private:
    /// A moving amount fades between two curves: ramping their two gains apart would overshoot many times.
    template <class Curve>
    void render(Curve& kept, delia::Shape shape, Vec amount, int oversample, Block& block) {
        if (shape != shape_) kept = Curve::of(amount_);
        shape_ = shape;
        const Curve from = kept;
        if (any(amount != amount_)) {
            const Curve to = kept = Curve::of(amount);
            amount_ = amount;
            oversampler_.apply(oversample, block,
                               [=](Vec x, int frame) { return mix(from(x), to(x), progress(frame)); });
        } else if (oversample > 1) {
            oversampler_.apply(oversample, block, [=](Vec x, int) { return from(x); });
        } else {
            apply(from, block);
        }
    }

    static HWY_INLINE void apply(OddSaturator curve, Block& block) {
        for (Vec& x : block) x = curve(x);
    }

    /// In two passes, as a processor overlaps the frames of a short calculation better than those of a long one.
    static HWY_INLINE void apply(EvenSaturator curve, Block& block) {
        for (Vec& x : block) x = curve.soft(x);
        apply(curve.odd, block);
    }

    Vec amount_;
    std::optional<delia::Shape> shape_;  ///< The one whose curve is up to date.
    OddSaturator odd_;
    EvenSaturator even_;
    Oversampler oversampler_;
};

RUMORE_KERNEL_END
