// The paper's generator and degradation modules: source, one-pole low-pass, quantiser and sample-and-hold.
#pragma once

#include "core/dsp/noise.h"
#include "core/dsp/ramp.h"
#include "core/sources/delia/plan.h"

RUMORE_KERNEL_BEGIN

/// One step of a one-pole filter, spelt out so that only one operation waits for the last step.
HWY_INLINE Vec lag(Vec state, Vec keep, Vec gained) { return hn::MulAdd(state.raw, keep.raw, gained.raw); }

class DeliaFront {
public:
    /// `onset` is the frame at which the hold takes its first value.
    void start(Mask lanes, const DeliaPlan& plan, Vec onset, Bits seed) {
        WhiteNoise noise{seed};
        const Vec steady = sqrt(plan.pole / (2.0F - plan.pole)) * plan.noise_scale * noise.next();
        signal_.noise.state = select(lanes, noise.state, signal_.noise.state);
        signal_.smooth = select(lanes, plan.controls.external ? 0.0F : steady, signal_.smooth);
        signal_.held = except(lanes, signal_.held);
        signal_.wait = select(lanes, onset, signal_.wait);
        period_ = select(lanes, plan.period, period_);
        pole_.last = select(lanes, plan.pole, pole_.last);
    }

    /// `block` holds the external signal, if that is the source. `bits` counts only if `quantise` is set.
    void render(const DeliaPlan& plan, bool quantise, Vec bits, Block& block) {
        if (any(plan.period != period_)) {
            // A change of period takes effect at once, not after a wait that may be seconds long.
            signal_.wait *= plan.period / period_;
            period_ = plan.period;
        }
        if (quantise) {
            const Vec step = exp2(1.0F - bits);
            const Vec levels = exp2(bits - 1.0F);
            choose_source(plan, block, [=](Vec x) { return round(x * levels) * step; });
        } else {
            choose_source(plan, block, [](Vec x) { return x; });
        }
    }

private:
    struct Signal {
        WhiteNoise noise;
        Vec smooth;
        Vec held;
        Vec wait;  ///< Frames until the hold's next sample.
    };

    /// `a` unless it is negative, in which case its sign bit makes it the larger. Half the latency of a comparison.
    static HWY_INLINE Vec least_positive(Vec a, Vec b) { return from_bits(hn::Min(bits_of(a).raw, bits_of(b).raw)); }

    template <class Quantiser>
    void choose_source(const DeliaPlan& plan, Block& block, Quantiser quantiser) {
        if (plan.controls.external) return choose_clock<true>(plan, block, quantiser);
        choose_clock<false>(plan, block, quantiser);
    }

    template <bool External, class Quantiser>
    void choose_clock(const DeliaPlan& plan, Block& block, Quantiser quantiser) {
        switch (plan.controls.resample) {
        case delia::Resample::Off: return run<External, delia::Resample::Off>(plan, block, quantiser);
        case delia::Resample::Time: return run<External, delia::Resample::Time>(plan, block, quantiser);
        case delia::Resample::Note: return run<External, delia::Resample::Note>(plan, block, quantiser);
        }
    }

    /// Quantising before the hold gives the same values as after it, and lets a step fall between two frames.
    template <bool External, delia::Resample Clock, class Quantiser>
    void run(const DeliaPlan& plan, Block& block, Quantiser quantiser) {
        const Vec reload = plan.period - 1.0F;
        const int skipped = plan.stride - 1;
        const float scale = External ? 1 : plan.noise_scale;
        const Line pole = pole_.to(plan.pole, mask_of(0));
        Line share{pole.value * scale, pole.step * scale};
        Line keep{1.0F - pole.value, -pole.step};
        Signal signal = signal_;
        for (int frame = 0; frame < kTick; ++frame) {
            const Vec before = signal.smooth;
            share.next();
            keep.next();
            if (External || (frame & skipped) == 0) {
                signal.smooth = lag(before, keep.value, share.value * (External ? block[frame] : signal.noise.next()));
            }
            if constexpr (Clock == delia::Resample::Off) {
                block[frame] = quantiser(signal.smooth);
            } else {
                const Vec left = signal.wait - 1.0F;
                const Vec old = signal.held;
                const bool between_frames = External && Clock == delia::Resample::Note;
                const Vec sample = between_frames ? mix(before, signal.smooth, signal.wait) : signal.smooth;
                signal.held = select(left < 0.0F, quantiser(sample), old);
                signal.wait = least_positive(left, signal.wait + reload);
                block[frame] = Clock == delia::Resample::Note ? mix(old, signal.held, -left) : signal.held;
            }
        }
        signal_ = signal;
    }

    Signal signal_;
    Vec period_;
    Ramp pole_;
};

RUMORE_KERNEL_END
