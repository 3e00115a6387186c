#pragma once

#include <array>

namespace rumore::pulsar {

/// The filters that turn an oversampled drawing of a pulsaret into polynomials.
struct FilterKernels {
    static constexpr int kTerms = 8;
    /// A polynomial holds for so many frames on either side of its own.
    static constexpr float kReach = 0.75F;
    /// From the centre outward, half a frame apart.
    static constexpr int kHalfTaps = 30;

    /// A half-band low-pass, flat to 0.3 of the halved rate. Its centre is ½, and these are the odd taps, outward.
    std::array<float, 6> half_band;

    /// A Farrow filter: the band limit as a Chebyshev series in the time from the frame, with a kernel for each term.
    /// Even terms are symmetric, and odd ones change sign before the centre.
    std::array<std::array<float, kTerms>, kHalfTaps> farrow;

    /// [k][n] is the weight of timeⁿ in Chebyshev's polynomial k, with the time in frames.
    std::array<std::array<float, kTerms>, kTerms> powers;

    /// The first call builds them, so make it off the audio thread.
    static const FilterKernels& get();
};

}  // namespace rumore::pulsar
