// Many steady sines for the price of one inverse FFT, after Rodet and Depalle, "Spectral Envelopes and Inverse FFT
// Synthesis". Each sine is spread over eight bins by a Kaiser kernel, and the kernel's transform is divided out of the
// result. Only the middle three quarters are used, which are within 1e-4 of the sines themselves.
#pragma once

#include "core/dsp/maths.h"

RUMORE_KERNEL_BEGIN

class SpectralSines {
public:
    static constexpr int kTicks = 24;
    static constexpr int kFrames = kTicks * kTick;

    struct Tables;
    /// The first call computes them, so it is not for the audio thread.
    static const Tables& tables();

    explicit SpectralSines(const Tables& tables) : tables_(tables) {}

    /// Adds the first `count` lanes. `speed` is within 0..0.5, and `phase` is in turns at frame kFrames / 2.
    void add(Vec speed, Vec phase, StereoGain amplitude, int count);

    /// Writes kFrames to each side.
    void render(float* left, float* right) const;

private:
    static constexpr int kSize = 1024;
    static constexpr int kTaps = 8;
    /// How many of a sine's bins lie below the one that its frequency falls in.
    static constexpr int kTapsBelow = kTaps / 2 - 1;

    /// The left side is the real part of one complex signal, and the right side its imaginary part.
    struct HalfSpectrum {
        std::array<float, kSize / 2 + kTaps> real{};
        std::array<float, kSize / 2 + kTaps> imaginary{};
    };

    const Tables& tables_;
    HalfSpectrum positive_;
    HalfSpectrum negative_;
};

RUMORE_KERNEL_END
