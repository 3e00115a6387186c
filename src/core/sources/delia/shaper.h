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
    /// Returns the approximate gain for a sine of this amplitude.
    Vec start(Mask lanes, delia::Shape shape, Vec amount, Vec amplitude) {
        oversampler_.clear(lanes);
        amount_ = select(lanes, amount, amount_);
        odd_ = OddSaturator::of(amount_);
        even_ = EvenSaturator::of(amount_);
        shape_ = shape;
        amplitude = max(amplitude, 1e-3F);
        return (shape == delia::Shape::Odd ? odd_(amplitude) : 0.5F * (even_(amplitude) - even_(-amplitude))) /
               amplitude;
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
    /// A changing amount crossfades between two curves: ramping their two gains apart would overshoot many times.
    template <class Curve>
    void render(Curve& cached, delia::Shape shape, Vec amount, int oversample, Block& block) {
        if (shape != shape_) cached = Curve::of(amount_);
        shape_ = shape;
        const Curve from = cached;
        if (any(amount != amount_)) {
            const Curve to = cached = Curve::of(amount);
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

    /// In two passes, as a processor pipelines a short loop body better than a long one.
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
