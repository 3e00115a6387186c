// An oscillator's last stage: one of the two saturators, oversampled if the patch asks for it.
// Its blocks have their frames folded.
#pragma once

#include <optional>

#include "core/dsp/oversampler.h"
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
    void bypass(int oversample, Fold fold, Block& block) {
        amount_ = 0.0F;
        shape_.reset();
        if (oversample > 1) oversampler_.apply(oversample, fold, fold, fold, block, [](const FoldedSamples&) {});
    }

    void render(delia::Shape shape, Vec amount, int oversample, Fold fold, Block& block) {
        if (shape == delia::Shape::Odd) {
            render(odd_, shape, amount, oversample, fold, block);
        } else {
            render(even_, shape, amount, oversample, fold, block);
        }
    }

private:
    /// A changing amount crossfades between two curves: ramping their two gains apart would overshoot many times.
    template <class Curve>
    void render(Curve& cached, delia::Shape shape, Vec amount, int oversample, Fold fold, Block& block) {
        if (shape != shape_) cached = Curve::of(amount_);
        shape_ = shape;
        const Curve from = repeat(fold, cached);
        oversampler_.apply(oversample, fold, fold, fold, block, [&](const FoldedSamples& samples) {
            if (!any(amount != amount_)) return apply(from, samples);
            const Curve to = repeat(fold, cached = Curve::of(amount));
            samples.apply_moving([=](Vec x, Vec progress) { return mix(from(x), to(x), progress); });
        });
        amount_ = amount;
    }

    static HWY_INLINE OddSaturator repeat(Fold fold, const OddSaturator& curve) {
        return {fold.repeat(curve.gain_in), fold.repeat(curve.gain_out)};
    }

    static HWY_INLINE EvenSaturator repeat(Fold fold, const EvenSaturator& curve) {
        return {fold.repeat(curve.gain), fold.repeat(curve.inverse_gain), fold.repeat(curve.slope),
                repeat(fold, curve.odd)};
    }

    static HWY_INLINE void apply(OddSaturator curve, const FoldedSamples& samples) { samples.apply(curve); }

    /// In two passes, as a processor pipelines a short loop body better than a long one.
    static HWY_INLINE void apply(EvenSaturator curve, const FoldedSamples& samples) {
        samples.apply([=](Vec x) { return curve.soft(x); });
        samples.apply(curve.odd);
    }

    Vec amount_;
    std::optional<delia::Shape> shape_;  ///< The one whose curve is up to date.
    OddSaturator odd_;
    EvenSaturator even_;
    Oversampler oversampler_;
};

RUMORE_KERNEL_END
