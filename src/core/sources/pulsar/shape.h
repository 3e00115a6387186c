// What a pulsaret looks like, whatever its length.
#pragma once

#include "core/dsp/maths.h"
#include "core/sources/pulsar/parameters.h"

RUMORE_KERNEL_BEGIN

struct PulsaretShape {
    pulsar::Wave wave;
    pulsar::Envelope envelope;
    std::uint8_t cycles;
    std::uint8_t harmonics;  ///< 0 unless the wave is `pulse`.

    [[nodiscard]] bool from_sound() const { return wave == pulsar::Wave::Sound || envelope == pulsar::Envelope::Sound; }
};

/// The bits of a PulsaretShape in each lane.
HWY_INLINE Bits pack_shapes(pulsar::Wave wave, pulsar::Envelope envelope, Vec cycles, Vec harmonics) {
    const auto bits = [](PulsaretShape shape) { return std::bit_cast<std::uint32_t>(shape); };
    const Bits plain = to_int(cycles) * bits({.cycles = 1}) + bits({.wave = wave, .envelope = envelope});
    return wave == pulsar::Wave::Pulse ? plain + to_int(harmonics) * bits({.harmonics = 1}) : plain;
}

/// Envelopes continue smoothly past their ends, because the wavetable holds the band-limited start and end.
HWY_INLINE Vec pulsaret_envelope(pulsar::Envelope envelope, Vec position) {
    using enum pulsar::Envelope;
    const Vec x = clamp(position, -0.25F, 1.25F);
    switch (envelope) {
    case Hann: return 0.5F - 0.5F * cos_turns(x);
    case Hann2: return 0.5F - 0.5F * cos_turns(2.0F * min(min(x, 1.0F - x), 0.25F));
    case Gauss: return exp(-18.0F * square(x - 0.5F));
    case Sine: return sin_turns(0.5F * x);
    case LinearAttack: return x;
    case LinearDecay: return 1.0F - x;
    case ExpAttack: return exp(5.0F * (x - 1.0F));
    case ExpDecay: return exp(-5.0F * x);
    case Rect:
    case Sound: break;
    }
    return 1.0F;
}

/// So many equal cosine `harmonics`, which peak together in the middle of each cycle. They fade out at number
/// `highest`.
HWY_INLINE Vec pulse_wave(Vec turns, int harmonics, float highest) {
    const float sounding = std::min(static_cast<float>(harmonics), highest);
    const int whole = static_cast<int>(sounding);
    const Vec cosine = cos_turns(turns - 0.5F);
    Vec below = 1.0F;
    Vec harmonic = cosine;
    Vec sum = 0.0F;
    for (int number = 0; number < whole; ++number) {
        sum += harmonic;
        const Vec above = 2.0F * cosine * harmonic - below;
        below = harmonic;
        harmonic = above;
    }
    return (sum + harmonic * (sounding - static_cast<float>(whole))) * (1 / static_cast<float>(harmonics));
}

RUMORE_KERNEL_END
