#include "core/dsp/sinc.h"

#include <cmath>
#include <numbers>
#include <numeric>
#include <vector>

namespace rumore {
namespace {

constexpr double kCutoff = 0.47;

/// Fills each row with `tap(n)`, where n is the time from the kernel's centre in phases.
template <class Tap>
SincTable tabulate(const Tap& tap) {
    SincTable table{};
    for (int phase = 0; phase <= kSincPhases; ++phase) {
        std::array<double, kSincTaps> row{};
        for (int index = 0; index < kSincTaps; ++index) row[index] = tap((index - kSincDelay) * kSincPhases - phase);
        const double sum = std::accumulate(row.begin(), row.end(), 0.0);
        for (int index = 0; index < kSincTaps; ++index) table[phase][index] = static_cast<float>(row[index] / sum);
    }
    return table;
}

SincTables build() {
    // A step's difference over one frame is the pulse's integral over it, which makes the kernel a frame longer.
    constexpr int kHalf = kSincTaps / 2 * kSincPhases;
    constexpr int kHalfFrame = kSincPhases / 2;
    constexpr int kOrigin = kHalf + kHalfFrame;
    std::vector<double> integral(2 * kOrigin + 1);
    for (int n = 1; n <= 2 * kOrigin; ++n) {
        integral[n] = integral[n - 1] + windowed_sinc((n - 0.5 - kOrigin) / kSincPhases, kCutoff, 7.5, 8.6);
    }
    return {tabulate([](int n) { return windowed_sinc(static_cast<double>(n) / kSincPhases, kCutoff, 8, 7); }),
            tabulate([&](int n) { return integral[kOrigin + n + kHalfFrame] - integral[kOrigin + n - kHalfFrame]; })};
}

/// The modified Bessel function I0, by its series.
double bessel(double x) {
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-12 * sum; ++k) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

}  // namespace

double windowed_sinc(double t, double cutoff, double half_width, double beta) {
    if (std::abs(t) >= half_width) return 0;
    const double sinc = t == 0 ? 2 * cutoff : std::sin(2 * std::numbers::pi * cutoff * t) / (std::numbers::pi * t);
    return sinc * bessel(beta * std::sqrt(1 - t * t / (half_width * half_width))) / bessel(beta);
}

const SincTables& sinc_tables() {
    static const SincTables tables = build();
    return tables;
}

}  // namespace rumore
