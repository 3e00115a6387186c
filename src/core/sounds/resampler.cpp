#include "core/sounds/resampler.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/dsp/sinc.h"

namespace rumore {
namespace {

constexpr std::size_t kResamplerTaps = 80;
constexpr std::size_t kPartialSums = 16;
/// The usual rates need no more, so each of their frames falls exactly on a phase.
constexpr std::size_t kMostResamplerPhases = 640;

/// The separate sums let the compiler use vectors. `count` is a multiple of kPartialSums.
float dot_product(const float* one, const float* other, std::size_t count) {
    std::array<float, kPartialSums> sums{};
    for (std::size_t first = 0; first < count; first += kPartialSums) {
        for (std::size_t index = 0; index < kPartialSums; ++index)
            sums[index] += one[first + index] * other[first + index];
    }
    return std::accumulate(sums.begin(), sums.end(), 0.0F);
}

}  // namespace

Resampler::Resampler(int from, int to)
    : from_(static_cast<std::size_t>(from / std::gcd(from, to))),
      to_(static_cast<std::size_t>(to / std::gcd(from, to))),
      taps_((kResamplerTaps * std::max(from_, to_) / to_ + kPartialSums - 1) / kPartialSums * kPartialSums),
      phases_(std::min(to_, kMostResamplerPhases)),
      window_(taps_ / 2 - 1) {
    if (from_ == to_) return;
    const double cutoff = 0.46 * std::min(1.0, static_cast<double>(to) / from);
    const double half = static_cast<double>(taps_) / 2;
    kernels_.reserve((phases_ + 1) * taps_);
    for (std::size_t phase = 0; phase <= phases_; ++phase) {
        const double centre = half - 1 + static_cast<double>(phase) / static_cast<double>(phases_);
        for (std::size_t tap = 0; tap < taps_; ++tap)
            kernels_.push_back(static_cast<float>(windowed_sinc(static_cast<double>(tap) - centre, cutoff, half, 9)));
        const std::span row = std::span(kernels_).last(taps_);
        const float gain = std::accumulate(row.begin(), row.end(), 0.0F);
        for (float& weight : row) weight /= gain;
    }
}

void Resampler::add(std::span<const float> piece, std::vector<float>& output) {
    std::vector<float>& target = from_ == to_ ? output : window_;
    target.insert(target.end(), piece.begin(), piece.end());
    taken_ += piece.size();
    if (from_ != to_) convert(output);
}

void Resampler::finish(std::vector<float>& output) {
    if (from_ == to_) return;
    window_.resize(window_.size() + taps_);
    convert(output);
}

void Resampler::convert(std::vector<float>& output) {
    for (const std::size_t end = length_for(taken_); made_ < end; ++made_) {
        const std::size_t first = made_ * from_ / to_ - dropped_;
        if (first + taps_ > window_.size()) break;
        const std::size_t place = made_ * from_ % to_ * phases_;
        const float* const row = &kernels_[place / to_ * taps_];
        float sample = dot_product(&window_[first], row, taps_);
        if (const std::size_t between = place % to_; between != 0) {
            const float share = static_cast<float>(between) / static_cast<float>(to_);
            sample += share * (dot_product(&window_[first], row + taps_, taps_) - sample);
        }
        output.push_back(sample);
    }
    const std::size_t used = std::min(made_ * from_ / to_ - dropped_, window_.size());
    window_.erase(window_.begin(), window_.begin() + static_cast<std::ptrdiff_t>(used));
    dropped_ += used;
}

}  // namespace rumore
