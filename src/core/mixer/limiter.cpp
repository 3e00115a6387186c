#include "core/mixer/limiter.h"

#include <numeric>
#include <utility>

#include "core/dsp/quad.h"
#include "core/dsp/sinc.h"

namespace rumore {
namespace {

/// For samples. The waveform between them may reach 1.
constexpr float kSampleCeiling = 0.98F;
/// Under this sample peak, the true peak is taken to be safe.
constexpr float kSafePeak = 0.5F;

template <std::size_t Taps>
void scale_to_unit_sum(std::array<float, Taps>& taps) {
    const float sum = std::accumulate(taps.begin(), taps.end(), 0.0F);
    for (float& tap : taps) tap /= sum;
}

template <std::size_t Taps>
Row convolve_tick(const std::array<float, Taps>& taps, const float* oldest) {
    // Two sums at a time hide the additions' latency, and share each tap.
    Row row;
    for (std::size_t frame = 0; frame < kTick; frame += 8) {
        Quad first{};
        Quad second{};
#pragma GCC unroll 64
        for (std::size_t tap = 0; tap < Taps; ++tap) {
            first += taps[tap] * load_quad(oldest + tap + frame);
            second += taps[tap] * load_quad(oldest + tap + frame + 4);
        }
        store_quad(&row[frame], first);
        store_quad(&row[frame + 4], second);
    }
    return row;
}

}  // namespace

Limiter::Limiter(float rate)
    : hold_frames_(static_cast<int>(0.03F * rate)),
      recovery_(std::exp2(1 / (0.1F * rate))),
      // A steady bright tone's crests are read this much apart, and must not make the gain hunt. Nor can the gain
      // recover by this much while a peak is still on its way out.
      hold_margin_(std::max(1.03F, std::pow(recovery_, float{kDelay}))) {
    constexpr int kHalf = kPeakTaps / 2;
    for (int phase = 0; phase < std::ssize(interpolators_); ++phase) {
        for (int tap = 0; tap < kPeakTaps; ++tap)
            interpolators_[phase][tap] =
                static_cast<float>(windowed_sinc(tap - kHalf + 0.75 - 0.25 * phase, 0.5, kHalf, 3));
        scale_to_unit_sum(interpolators_[phase]);
    }
    // With so low a cutoff only the Kaiser window is left.
    constexpr double kCentre = (kSmoothingTaps - 1) / 2.0;
    for (int tap = 0; tap < kSmoothingTaps; ++tap)
        smoothing_[tap] = static_cast<float>(windowed_sinc(tap - kCentre, 1e-4, kCentre + 1, 6));
    scale_to_unit_sum(smoothing_);
    gains_.fill(1);
}

void Limiter::process(StereoRow& audio, float peak) {
    const auto pass = [](Row& row, Window& window) {
        std::shift_left(window.begin(), window.end(), kTick);
        std::ranges::copy(row, &window[kDelay]);
        std::copy_n(window.begin(), kTick, row.begin());
    };
    pass(audio.left, sides_[0]);
    pass(audio.right, sides_[1]);

    const bool loud = std::max(peak, std::exchange(last_peak_, peak)) > kSafePeak;
    // A dip in the gain outlasts a tick, so these three frames show any.
    const auto at_rest = [&] { return gains_.front() == 1 && gains_[kDelay] == 1 && gains_.back() == 1; };
    if (!loud && at_rest()) return;
    hold(loud ? peaks() : Row{});
    if (at_rest()) return;
    const Row gain = smoothed_gain();
    for (int frame = 0; frame < kTick; ++frame) {
        audio.left[frame] *= gain[frame];
        audio.right[frame] *= gain[frame];
    }
}

/// Each frame's peak as a share of what is allowed, half the interpolator's length late.
Row Limiter::peaks() const {
    Row peaks{};
    const auto include = [&](const float* values, float weight) {
        for (int frame = 0; frame < kTick; frame += 4) {
            const Quad value = load_quad(values + frame) * weight;
            const Quad size = value > -value ? value : -value;
            const Quad peak = load_quad(&peaks[frame]);
            store_quad(&peaks[frame], size > peak ? size : peak);
        }
    };
    for (const Window& side : sides_) {
        include(&side[kDelay - kPeakTaps / 2], 1 / kSampleCeiling);
        for (const auto& taps : interpolators_) include(convolve_tick(taps, &side[kDelay - kPeakTaps + 1]).data(), 1);
    }
    return peaks;
}

/// The gain drops at once. Holding then keeps it still between the crests of a low note.
void Limiter::hold(const Row& peaks) {
    float gain = gains_.back();
    std::shift_left(gains_.begin(), gains_.end(), kTick);
    for (int frame = 0; frame < kTick; ++frame) {
        const float allowed = 1 / std::max(peaks[frame], 1.0F);
        held_ = allowed < gain * hold_margin_ && allowed < 1 ? hold_frames_ : std::max(held_ - 1, 0);
        gain = gains_[kDelay + frame] = std::min(allowed, held_ > 0 ? gain : gain * recovery_);
    }
}

/// A mean of gains that are all low enough for the frame that comes out.
Row Limiter::smoothed_gain() const { return convolve_tick(smoothing_, &gains_[kDelay - kSmoothingTaps + 1]); }

}  // namespace rumore
