#include "core/sources/atomic/spectral_sines.h"

#include "core/dsp/lanes.h"
#include "core/dsp/quad.h"
#include "core/dsp/sinc.h"

RUMORE_KERNEL_BEGIN

struct ComplexVec {
    Vec real;
    Vec imaginary;

    [[nodiscard]] HWY_INLINE ComplexVec plus(const ComplexVec& other) const {
        return {real + other.real, imaginary + other.imaginary};
    }

    [[nodiscard]] HWY_INLINE ComplexVec minus(const ComplexVec& other) const {
        return {real - other.real, imaginary - other.imaginary};
    }

    [[nodiscard]] HWY_INLINE ComplexVec times(const ComplexVec& other) const {
        return {real * other.real - imaginary * other.imaginary, real * other.imaginary + imaginary * other.real};
    }
};

/// An inverse transform of four points that lie `span` apart. It leaves them in the order 0, 2, 1, 3, each after the
/// first passed through `turned` with its number.
template <class Turned>
HWY_INLINE void four_points(ComplexVec* points, std::size_t span, const Turned& turned) {
    const ComplexVec even_sum = points[0].plus(points[2 * span]);
    const ComplexVec even = points[0].minus(points[2 * span]);
    const ComplexVec odd_sum = points[span].plus(points[3 * span]);
    const ComplexVec odd = points[span].minus(points[3 * span]);
    points[0] = even_sum.plus(odd_sum);
    points[span] = turned(even_sum.minus(odd_sum), 2);
    points[2 * span] = turned({even.real - odd.imaginary, even.imaginary + odd.real}, 1);
    points[3 * span] = turned({even.real + odd.imaginary, even.imaginary - odd.real}, 3);
}

/// Each lane has an FFT of its own, over the bins that a plain load puts there. A last step sums across the lanes.
struct SpectralSines::Tables {
    static constexpr int kPoints = kSize / kLanes;
    static constexpr int kFractions = 128;

    std::array<std::array<float, kTaps>, kFractions + 1> kernel{};  ///< By the frequency's fraction of a bin.
    std::array<ComplexVec, 3 * kPoints / 4> twiddles{};
    std::array<ComplexVec, kFrames> lane_weights{};
    std::array<int, kFrames> place{};  ///< Where the FFT leaves each frame: its number, with the bits reversed.

    Tables() {
        // With so low a cutoff only the Kaiser window is left.
        const auto window = [](double bins) { return windowed_sinc(bins, 1e-9, kTaps / 2.0, 15.5); };
        for (int row = 0; row <= kFractions; ++row) {
            for (int tap = 0; tap < kTaps; ++tap)
                kernel[row][tap] =
                    static_cast<float>(window(tap - kTapsBelow - static_cast<double>(row) / kFractions) / window(0));
        }
        for (int point = 0; point < std::ssize(twiddles); ++point) {
            const Vec turns = static_cast<float>(point) / kPoints;
            twiddles[point] = {cos_turns(turns), sin_turns(turns)};
        }
        for (int frame = 0; frame < kFrames; ++frame) {
            const int from_middle = frame - kFrames / 2;
            const double turns = static_cast<double>(from_middle) / kSize;
            double envelope = 0;
            for (int tap = 0; tap < kTaps; ++tap)
                envelope +=
                    kernel[kFractions / 2][tap] * std::cos(2 * std::numbers::pi * turns * (tap - kTapsBelow - 0.5));
            const auto gain = static_cast<float>(0.5 / envelope);
            const Vec lane_turns = lane_numbers() * static_cast<float>(turns);
            lane_weights[frame] = {gain * cos_turns(lane_turns), gain * sin_turns(lane_turns)};
            for (int bit = 1; bit < kPoints; bit *= 2)
                place[frame] = 2 * place[frame] + ((from_middle & bit) != 0 ? 1 : 0);
        }
    }
};

const SpectralSines::Tables& SpectralSines::tables() {
    static const Tables all;
    return all;
}

void SpectralSines::add(Vec speed, Vec phase, StereoGain amplitude, int count) {
    const Vec steps = speed * float{kSize * Tables::kFractions};
    const Bits step = to_int(steps);
    const Vec between = steps - to_float(step);
    const ComplexVec sides{amplitude.left, amplitude.right};
    const Vec cosine = cos_turns(phase);
    const Vec sine = sin_turns(phase);
    const ComplexVec up = sides.times({cosine, sine});
    const ComplexVec down = sides.times({cosine, -sine});
    for (int lane = 0; lane < count; ++lane) {
        const std::uint32_t bin = step[lane] / Tables::kFractions;
        const std::uint32_t row = step[lane] % Tables::kFractions;
#pragma GCC unroll 2
        for (int tap = 0; tap < kTaps; tap += 4) {
            const Quad below = load_quad(&tables_.kernel[row][tap]);
            const Quad weights = below + between[lane] * (load_quad(&tables_.kernel[row + 1][tap]) - below);
            const auto spread = [&](float* bins, float value) { store_quad(bins, load_quad(bins) + value * weights); };
            spread(&positive_.real[bin + tap], up.real[lane]);
            spread(&positive_.imaginary[bin + tap], up.imaginary[lane]);
            spread(&negative_.real[bin + tap], down.real[lane]);
            spread(&negative_.imaginary[bin + tap], down.imaginary[lane]);
        }
    }
}

void SpectralSines::render(float* left, float* right) const {
    constexpr int kPoints = Tables::kPoints;
    const auto join = [](const auto& positive, const auto& negative) {
        std::array<float, kSize> bins{};
        std::copy(positive.begin() + kTapsBelow, positive.end(), bins.begin());
        for (int bin = 1; bin < std::ssize(negative) - kTapsBelow; ++bin)
            bins[kSize - bin] += negative[bin + kTapsBelow];
        // The lowest sines reach across 0 Hz.
        for (int bin = 1; bin <= kTapsBelow; ++bin) bins[kSize - bin] += positive[kTapsBelow - bin];
        for (int bin = 0; bin <= kTapsBelow; ++bin) bins[bin] += negative[kTapsBelow - bin];
        return bins;
    };
    const std::array<float, kSize> real = join(positive_.real, negative_.real);
    const std::array<float, kSize> imaginary = join(positive_.imaginary, negative_.imaginary);
    std::array<ComplexVec, kPoints> points;
    for (int bin = 0; bin < kSize; bin += kLanes) points[bin / kLanes] = {load(&real[bin]), load(&imaginary[bin])};

    // Radix 4, with decimation in frequency. The last step has no twiddles, and is of four points or two.
    std::size_t size = kPoints;
    for (; size > 4; size /= 4) {
        for (std::size_t offset = 0; offset < size / 4; ++offset) {
            const auto turned = [&](const ComplexVec& point, std::size_t number) __attribute__((always_inline)) {
                return point.times(tables_.twiddles[number * offset * (kPoints / size)]);
            };
            for (std::size_t index = offset; index < kPoints; index += size)
                four_points(&points[index], size / 4, turned);
        }
    }
    for (std::size_t index = 0; index < kPoints; index += size) {
        if (size == 4) {
            four_points(&points[index], 1,
                        [](const ComplexVec& point, std::size_t) __attribute__((always_inline)) { return point; });
        } else {
            const ComplexVec odd = points[index + 1];
            points[index + 1] = points[index].minus(odd);
            points[index] = points[index].plus(odd);
        }
    }

    for (int frame = 0; frame < kFrames; frame += kLanes) {
        std::array<Square, 2> sides;
#pragma GCC unroll 16
        for (int offset = 0; offset < kLanes; ++offset) {
            const ComplexVec value = points[tables_.place[frame + offset]].times(tables_.lane_weights[frame + offset]);
            sides[0][offset] = value.real;
            sides[1][offset] = value.imaginary;
        }
        store(left + frame, sum_each(sides[0].data()));
        store(right + frame, sum_each(sides[1].data()));
    }
}

RUMORE_KERNEL_END
