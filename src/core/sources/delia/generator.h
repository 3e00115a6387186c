// The paper's generator and degradation modules: source, one-pole low-pass, quantiser and sample-and-hold.
#pragma once

#include "core/dsp/noise.h"
#include "core/dsp/ramp.h"
#include "core/sources/delia/coefficients.h"

RUMORE_KERNEL_BEGIN

/// One step of a one-pole filter, as a fused multiply-add, so that the feedback path is a single operation.
HWY_INLINE Vec one_pole_step(Vec state, Vec feedback, Vec scaled_input) {
    return hn::MulAdd(state.raw, feedback.raw, scaled_input.raw);
}

class DeliaGenerator {
public:
    /// `onset` is the frame at which the hold takes its first value.
    void start(Mask lanes, const DeliaCoefficients& coeffs, Vec onset, Bits seed) {
        WhiteNoise noise{seed};
        const Vec steady = sqrt(coeffs.pole / (2.0F - coeffs.pole)) * coeffs.noise_scale * noise.next();
        signal_.noise = select(lanes, from_bits(noise.state), signal_.noise);
        signal_.lowpassed = select(lanes, coeffs.controls.external ? 0.0F : steady, signal_.lowpassed);
        signal_.held = except(lanes, signal_.held);
        signal_.countdown = select(lanes, onset, signal_.countdown);
        period_ = select(lanes, coeffs.period, period_);
        pole_.last = select(lanes, coeffs.pole, pole_.last);
    }

    /// `block` holds the external signal, if that is the source. `bits` counts only if `quantise` is set.
    /// `moving` must be set in any tick with new coefficients.
    void render(const DeliaCoefficients& coeffs, bool moving, bool quantise, Vec bits, Block& block) {
        if (moving && any(coeffs.period != period_)) {
            // A change of period takes effect at once, not after a wait that may be seconds long.
            signal_.countdown *= coeffs.period / period_;
            period_ = coeffs.period;
        }
        if (quantise) {
            // Bits are whole, so these powers of two are only exponent fields.
            const Vec step = from_bits(shift_left<23>(to_int(128.0F - bits)));
            const Vec levels = from_bits(shift_left<23>(to_int(126.0F + bits)));
            choose_source(coeffs, moving, block, [=](Vec x) { return round(x * levels) * step; });
        } else {
            choose_source(coeffs, moving, block, [](Vec x) { return x; });
        }
    }

private:
    /// Steady noise has a new value in every frame, and a low-pass that stands still.
    enum class Input : std::uint8_t { External, Noise, SteadyNoise };

    struct Signal {
        Vec noise;  ///< The bits of a WhiteNoise.
        Vec lowpassed;
        Vec held;
        Vec countdown;  ///< Frames until the hold's next sample.
    };

    /// `a` unless it is negative, in which case its sign bit makes it the larger. Half the latency of a comparison.
    static HWY_INLINE Vec least_positive(Vec a, Vec b) { return from_bits(hn::Min(bits_of(a).raw, bits_of(b).raw)); }

    template <class Quantiser>
    void choose_source(const DeliaCoefficients& coeffs, bool moving, Block& block, Quantiser quantiser) {
        if (coeffs.controls.external) return choose_clock<Input::External>(coeffs, block, quantiser);
        if (moving || coeffs.stride > 1) return choose_clock<Input::Noise>(coeffs, block, quantiser);
        choose_clock<Input::SteadyNoise>(coeffs, block, quantiser);
    }

    template <Input From, class Quantiser>
    void choose_clock(const DeliaCoefficients& coeffs, Block& block, Quantiser quantiser) {
        switch (coeffs.controls.resample) {
        case delia::Resample::Off: return run<From, delia::Resample::Off>(coeffs, block, quantiser);
        case delia::Resample::Time: return run<From, delia::Resample::Time>(coeffs, block, quantiser);
        case delia::Resample::Note: return run<From, delia::Resample::Note>(coeffs, block, quantiser);
        }
    }

    /// Quantising before the hold gives the same values as after it, and lets a step fall between two frames.
    template <Input From, delia::Resample Clock, class Quantiser>
    void run(const DeliaCoefficients& coeffs, Block& block, Quantiser quantiser) {
        constexpr bool kExternal = From == Input::External;
        constexpr bool kMoving = From != Input::SteadyNoise;
        const Vec reload = coeffs.period - 1.0F;
        const int skipped = coeffs.stride - 1;
        const float scale = kExternal ? 1 : coeffs.noise_scale * WhiteNoise::kUnit;
        const Line pole = pole_.to(coeffs.pole, mask_of(0));
        Line input_gain{pole.value * scale, pole.step * scale};
        Line feedback{1.0F - pole.value, -pole.step};
        Signal signal = signal_;
        WhiteNoise noise{bits_of(signal.noise)};
#pragma GCC unroll 2
        for (int frame = 0; frame < kTick; ++frame) {
            const Vec before = signal.lowpassed;
            input_gain.next<kMoving>();
            feedback.next<kMoving>();
            if (From != Input::Noise || (frame & skipped) == 0) {
                signal.lowpassed = one_pole_step(before, feedback.value,
                                                 input_gain.value * (kExternal ? block[frame] : noise.next_whole()));
            }
            if constexpr (Clock == delia::Resample::Off) {
                block[frame] = quantiser(signal.lowpassed);
            } else {
                const Vec left = signal.countdown - 1.0F;
                const Vec old = signal.held;
                const bool between_frames = kExternal && Clock == delia::Resample::Note;
                const Vec sample = between_frames ? mix(before, signal.lowpassed, signal.countdown) : signal.lowpassed;
                signal.held = select(left < 0.0F, quantiser(sample), old);
                signal.countdown = least_positive(left, signal.countdown + reload);
                block[frame] = Clock == delia::Resample::Note ? mix(old, signal.held, -left) : signal.held;
            }
        }
        signal.noise = from_bits(noise.state);
        signal_ = signal;
    }

    Signal signal_;
    Vec period_;
    Ramp pole_;
};

RUMORE_KERNEL_END
