#include "core/sources/pulsar/waves.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

namespace rumore::pulsar {
namespace {

// The scaling filters of Daubechies ("Ten Lectures on Wavelets"), and of Cohen, Daubechies and Feauveau.
constexpr std::array kDb2{0.4829629131, 0.8365163037, 0.2241438680, -0.1294095226};
constexpr std::array kDb5{0.1601023980,  0.6038292698, 0.7243085284,  0.1384281459,  -0.2422948871,
                          -0.0322448696, 0.0775714938, -0.0062414902, -0.0125807520, 0.0033357253};
constexpr std::array kBiorAnalysis{-0.0138106793, 0.0414320380, 0.0524805814, -0.2679271788,
                                   -0.0718155325, 0.9667475524, 0.9667475524, -0.0718155325,
                                   -0.2679271788, 0.0524805814, 0.0414320380, -0.0138106793};
constexpr std::array kBiorSynthesis{0.0,          0.0,          0.0, 0.0, 0.1767766953, 0.5303300859,
                                    0.5303300859, 0.1767766953, 0.0, 0.0, 0.0,          0.0};

/// The cascade algorithm. The wavelet's own filter is the alternating flip of `dual`, which is `scaling` itself for
/// an orthogonal wavelet.
std::vector<double> cascade(std::span<const double> scaling, std::span<const double> dual, double sign) {
    std::vector<double> shape(dual.rbegin(), dual.rend());
    for (std::size_t index = 0; index < shape.size(); ++index) shape[index] *= index % 2 == 0 ? sign : -sign;
    while (shape.size() < 6000) {
        std::vector<double> finer(2 * shape.size() + scaling.size() - 2);
        for (std::size_t index = 0; index < shape.size(); ++index) {
            for (std::size_t tap = 0; tap < scaling.size(); ++tap) {
                finer[2 * index + tap] += shape[index] * scaling[tap];
            }
        }
        shape = std::move(finer);
    }
    return shape;
}

/// An inspiral that stops just short of the merger: frequency ∝ τ^(−3/8) and amplitude ∝ τ^(−1/4), τ before it.
double chirp(double x) {
    constexpr double kMerger = 1.005;
    constexpr double kCycles = 8;
    const auto phase_at = [](double time) { return std::pow(kMerger, 0.625) - std::pow(kMerger - time, 0.625); };
    static const double total = phase_at(1);
    return std::sin(2 * std::numbers::pi * kCycles * phase_at(x) / total) / std::sqrt(std::sqrt(kMerger - x));
}

double read(const std::vector<double>& shape, double x) {
    const double position = x * static_cast<double>(shape.size() - 1);
    const auto index = static_cast<std::size_t>(position);
    return std::lerp(shape[index], shape[index + 1], position - static_cast<double>(index));
}

/// The saw and the triangle start at 0 and rise, like the sine, so that a pulsaret does not begin with an edge.
double plain_wave(Wave wave, double x) {
    switch (wave) {
    case Wave::Sine: return std::sin(2 * std::numbers::pi * x);
    case Wave::Saw: return x < 0.5 ? 2 * x : 2 * x - 2;
    case Wave::Square: return x < 0.5 ? 1 : -1;
    case Wave::Triangle: return x < 0.25 ? 4 * x : x < 0.75 ? 2 - 4 * x : 4 * x - 4;
    case Wave::Cosmic: return chirp(x);
    default: return 1;
    }
}

}  // namespace

std::vector<float> generate_wave(Wave wave, int points) {
    std::vector<double> wavelet;
    if (wave == Wave::Db2) wavelet = cascade(kDb2, kDb2, 1);
    if (wave == Wave::Db5) wavelet = cascade(kDb5, kDb5, 1);
    if (wave == Wave::Bior35) wavelet = cascade(kBiorAnalysis, kBiorSynthesis, -1);

    std::vector<float> cycle(static_cast<std::size_t>(points));
    float peak = 0;
    for (int index = 0; index < points; ++index) {
        const double x = (index + 0.5) / points;
        cycle[index] = static_cast<float>(wavelet.empty() ? plain_wave(wave, x) : read(wavelet, x));
        peak = std::max(peak, std::abs(cycle[index]));
    }
    for (float& value : cycle) value /= peak;
    return cycle;
}

}  // namespace rumore::pulsar
