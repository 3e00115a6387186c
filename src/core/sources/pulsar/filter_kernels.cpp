#include "core/sources/pulsar/filter_kernels.h"

#include <cmath>
#include <numbers>
#include <numeric>

#include "core/dsp/sinc.h"

namespace rumore::pulsar {
namespace {

constexpr double kKaiserBeta = 8;

void make_half_band(FilterKernels& kernels) {
    auto& taps = kernels.half_band;
    for (std::size_t tap = 0; tap < taps.size(); ++tap)
        taps[tap] =
            static_cast<float>(windowed_sinc(2.0 * static_cast<double>(tap) + 1, 0.25, 2.0 * taps.size(), kKaiserBeta));
    // The gain must be exactly 1 at DC, since the shortest pulsarets go through it many times.
    const float sum = std::accumulate(taps.begin(), taps.end(), 0.0F);
    for (float& weight : taps) weight *= 0.25F / sum;
}

/// Each term is a cosine transform of the low-pass, sampled at Chebyshev's nodes.
void make_farrow(FilterKernels& kernels) {
    constexpr int kNodes = 16;
    for (int tap = 0; tap < FilterKernels::kHalfTaps; ++tap) {
        for (int node = 0; node < kNodes; ++node) {
            const double angle = std::numbers::pi * (node + 0.5) / kNodes;
            double weight = windowed_sinc(FilterKernels::kReach * std::cos(angle) - 0.5 * tap, 0.475, 14, kKaiserBeta);
            if (tap == 0) weight /= 2;  // the centre belongs to both halves
            for (int term = 0; term < FilterKernels::kTerms; ++term)
                kernels.farrow[tap][term] +=
                    static_cast<float>(weight * std::cos(term * angle) * (term == 0 ? 0.5 : 1) / kNodes);
        }
    }
}

void make_powers(FilterKernels& kernels) {
    auto& powers = kernels.powers;
    powers[0][0] = 1;
    powers[1][1] = 1 / FilterKernels::kReach;
    for (int term = 2; term < FilterKernels::kTerms; ++term) {
        for (int power = 0; power <= term; ++power) {
            const float raised = power == 0 ? 0 : powers[term - 1][power - 1] / FilterKernels::kReach;
            powers[term][power] = 2 * raised - powers[term - 2][power];
        }
    }
}

}  // namespace

const FilterKernels& FilterKernels::get() {
    static const FilterKernels all = [] {
        FilterKernels kernels{};
        make_half_band(kernels);
        make_farrow(kernels);
        make_powers(kernels);
        return kernels;
    }();
    return all;
}

}  // namespace rumore::pulsar
