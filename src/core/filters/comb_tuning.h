// The coefficients of a comb's loop: a delay of whole frames, an all-pass for the fraction, and a one-pole low-pass, as
// in Jaffe and Smith, "Extensions of the Karplus-Strong Plucked-String Algorithm". Each part's delay and loss are
// worked out at the fundamental, so that damping changes neither its pitch nor its decay.
#pragma once

#include "core/dsp/maths.h"

RUMORE_KERNEL_BEGIN

/// Where a loop reads its line.
struct CombTap {
    Vec frames;   ///< Whole, and at least 1.
    Vec allpass;  ///< The coefficient that adds from 0.5 to 1.5 frames.
};

struct CombTuning {
    CombTap tap;
    Vec pole;      ///< Of the low-pass.
    Vec feedback;  ///< The low-pass's gain for its input, with the loop's loss and sign.
    Vec input;
    Vec dc_follow;  ///< The coefficient of the input's DC blocker.

    /// `period` is in frames, and at least 4. A `tube` goes round in half of it and inverts, which leaves odd
    /// harmonics.
    static CombTuning of(Vec period, Vec resonance, Vec damping, bool tube, float rate) {
        const Vec speed = 1.0F / period;
        const Vec omega = 2 * kPi * speed;
        const Vec trip = tube ? 0.5F * period : period;
        const Vec half_sine = sin_quarter(0.5F * speed);
        const Vec sine = sin_quarter(speed);
        const Vec versine = 2.0F * square(half_sine);  // 1 − cos ω, without cancellation

        // Losses are in nepers. 60 dB is 6.908 of them, and the decay time is 0.02 s · 1000^resonance.
        const Vec loss_a_frame = (6.9077553F / (0.02F * rate)) * exp2(-9.9657843F * resonance);
        const Vec loss = loss_a_frame * trip;
        // The low-pass takes at most half of the fundamental's loss, so the loop's gain is under 1 at DC too. Its
        // power gain there is 1 / (1 + excess). A steeper slope than this cap allows would pull the pitch.
        const Vec excess = damping * damping * damping * loss / (1.0F + 20.0F * loss);
        const Vec width = excess / versine;
        const Vec lag = width / (1.0F + sqrt(1.0F + 2.0F * width));  // its delay at DC
        const Vec lowpass_delay = atan(lag * sine / (1.0F + lag * versine)) / omega;

        const Vec frames = max(floor(trip - lowpass_delay - 0.5F), 1.0F);
        const Vec part = trip - lowpass_delay - frames;
        const Vec allpass =
            sin_quarter(0.5F * speed * (1.0F - part)) / sin_quarter(0.25F - abs(0.25F - 0.5F * speed * (1.0F + part)));

        // A ring dies by the loop's group delay, which for high notes is not quite its period.
        const Vec allpass_delay = (1.0F - square(allpass)) / (square(1.0F + allpass) - 2.0F * allpass * versine);
        const Vec gain = exp(-loss_a_frame * (frames + lowpass_delay + allpass_delay)) * sqrt(1.0F + excess);

        // The power gain for white noise, averaged over the band that a rate of 48 kHz has.
        const Vec leak = 1.0F - square(gain);
        const float band = kReferenceRate / rate;
        const Vec noise_power = 1.0F + square(gain) / sqrt(leak * (leak + 2.0F * band * band * width));

        const Vec follow = 1.0F / (1.0F + lag);
        return {.tap = {frames, allpass},
                .pole = 1.0F - follow,
                .feedback = (tube ? -gain : gain) * follow,
                .input = 1.0F / sqrt(noise_power),
                .dc_follow = omega * (1.0F / 16)};
    }
};

RUMORE_KERNEL_END
