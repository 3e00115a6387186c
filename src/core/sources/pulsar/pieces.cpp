#include "core/sources/pulsar/pieces.h"

#include "core/dsp/lanes.h"
#include "core/sources/pulsar/wave_tables.h"

RUMORE_KERNEL_BEGIN

namespace {

using pulsar::FilterKernels;
using pulsar::Piece;

/// Drawings are worked on in steps of the widest vector, so that every target draws the same points.
constexpr int kDrawingStep = 16;
constexpr int round_up_to_step(int points) { return (points + kDrawingStep - 1) / kDrawingStep * kDrawingStep; }

/// A drawing of this many points is too long for its envelope to cause aliasing.
constexpr float kFewestPoints = 192;

/// Points at twice some rate, apart as those on its frames and those half a frame later.
struct Phases {
    /// A filter may read so many frames before the first, and after the last.
    static constexpr int kMargin = 16;
    static constexpr int kMostFrames = 2 * (Piece::kFrames + 2 * kMargin) + 2 * kMargin;

    std::array<float, kMostFrames> even;
    std::array<float, kMostFrames> odd;
};

/// The frames, out of so many from the pulsaret's age on, outside which it is silent. Both are whole steps.
std::pair<int, int> audible_frames(const Pulsaret& pulsaret, float ringing, int frames) {
    const float length = 1 / pulsaret.speed;
    ringing = std::max(ringing, length * pulsar::WaveTable::kRingingFrames / pulsar::WaveTables::kLongest);
    const auto frame_of = [&](float age) {
        return static_cast<int>(std::clamp(age - pulsaret.age, 0.0F, static_cast<float>(frames)));
    };
    return {frame_of(-ringing) / kDrawingStep * kDrawingStep, round_up_to_step(frame_of(length + ringing))};
}

/// Draws a pulsaret at a multiple of the rate that is high enough, and filters it down an octave at a time.
class OversampledDrawer {
public:
    OversampledDrawer(const pulsar::TrainSounds& sounds, Bandwidth bandwidth)
        : sounds_(sounds), bandwidth_(bandwidth) {}

    /// Draws so many frames from the pulsaret's age on, and the margins, at twice the rate. The points come from at
    /// least so many octaves higher still.
    void draw_doubled(Pulsaret pulsaret, int frames, int octaves, Phases& phases) const {  // NOLINT(misc-no-recursion)
        pulsaret.speed /= 2;
        pulsaret.age = 2 * (pulsaret.age - Phases::kMargin);
        const int points = 2 * (frames + 2 * Phases::kMargin);
        const auto [from, to] = audible_frames(pulsaret, 2 * Pulsaret::kRingingFrames, points);
        pulsaret.age += static_cast<float>(from);

        std::array<float, std::size_t{2} * Phases::kMostFrames> drawing;
        std::fill_n(drawing.begin(), points, 0.0F);
        const std::span audible = std::span(drawing).subspan(from, to - from);
        if (octaves > 0 || pulsaret.speed * kFewestPoints > 1) {
            Phases finer;
            draw_doubled(pulsaret, to - from, octaves - 1, finer);
            halve(finer, audible);
        } else {
            draw_pulsaret(pulsaret, sounds_, bandwidth_, audible);
        }
        for (int point = 0; point < points; point += 2 * kLanes) {
            const Vec low = load(&drawing[point]);
            const Vec high = load(&drawing[point + kLanes]);
            store(&phases.even[point / 2], even_lanes(low, high));
            store(&phases.odd[point / 2], odd_lanes(low, high));
        }
    }

private:
    static void halve(const Phases& phases, std::span<float> frames) {
        const auto weights = FilterKernels::get().half_band;
        for (std::size_t frame = 0; frame < frames.size(); frame += kLanes) {
            const float* const odd = &phases.odd[Phases::kMargin + frame];
            Vec sum = 0.5F * load(&phases.even[Phases::kMargin + frame]);
            for (int tap = 0; tap < std::ssize(weights); ++tap)
                sum += weights[tap] * (load(odd + tap) + load(odd - tap - 1));
            store(&frames[frame], sum);
        }
    }

    const pulsar::TrainSounds& sounds_;
    Bandwidth bandwidth_;
};

using Series = std::array<Vec, FilterKernels::kTerms>;

/// The band-limited signal around each of a vector of frames, as a Chebyshev series.
HWY_INLINE Series series_at(const Phases& phases, int frame, const FilterKernels& kernels) {
    Series series;
    series.fill(0.0F);
    const auto add = [&](int tap, Vec before, Vec after) {
        const std::array<Vec, 2> pair{after + before, after - before};
#pragma GCC unroll 8
        for (int term = 0; term < FilterKernels::kTerms; ++term)
            series[term] += kernels.farrow[tap][term] * pair[term % 2];
    };
    const float* const even = &phases.even[Phases::kMargin + frame];
    const float* const odd = &phases.odd[Phases::kMargin + frame];
    for (int step = 0; step < FilterKernels::kHalfTaps / 2; ++step) {
        add(2 * step, load(even - step), load(even + step));
        add(2 * step + 1, load(odd - step - 1), load(odd + step));
    }
    return series;
}

/// Leaves out the last terms while their peaks add up to under −74 dB of the piece's, or of a very quiet one's.
int terms_needed(const Series& peaks) {
    const auto peak = [&](int term) { return first(hn::MaxOfLanes(Floats(), peaks[term].raw)); };
    float allowed = 2e-4F * peak(0) + 1e-8F;
    int terms = FilterKernels::kTerms;
    while (terms > 1 && (allowed -= peak(terms - 1)) > 0) --terms;
    return terms;
}

}  // namespace

void make_piece(Pulsaret pulsaret, const pulsar::TrainSounds& sounds, Piece& piece) {
    pulsaret.end = std::numeric_limits<float>::max();
    pulsaret.fade = 0;
    // Only a leap in pitch makes one shorter than this, and each octave of oversampling takes room on the stack.
    pulsaret.speed = std::min(pulsaret.speed, 2.0F);
    const auto [from, to] = audible_frames(pulsaret, Pulsaret::kRingingFrames, Piece::kFrames);
    pulsaret.age += static_cast<float>(from);
    // These are products of signals that each fill the band, so they are drawn at four times the rate.
    const bool product = pulsaret.shape.from_sound() || pulsaret.shape.wave == pulsar::Wave::Pulse;
    Phases phases;
    OversampledDrawer(sounds, product ? Bandwidth::Half : Bandwidth::Whole)
        .draw_doubled(pulsaret, to - from, product ? 1 : 0, phases);

    const FilterKernels& kernels = FilterKernels::get();
    piece.weights = {};
    Series peaks;
    peaks.fill(0.0F);
    for (int frame = from; frame < to; frame += kLanes) {
        const Series series = series_at(phases, frame - from, kernels);
        for (int term = 0; term < FilterKernels::kTerms; ++term) {
            peaks[term] = max(peaks[term], abs(series[term]));
            store(&piece.weights[term][frame], series[term]);
        }
    }

    // A Chebyshev series can be cut short with the least harm, but plain powers are quicker to evaluate.
    piece.terms = terms_needed(peaks);
    for (int power = 0; power < piece.terms; ++power) {
        for (int frame = from; frame < to; frame += kLanes) {
            Vec weight = 0.0F;
            for (int term = power; term < piece.terms; term += 2)
                weight += kernels.powers[term][power] * load(&piece.weights[term][frame]);
            store(&piece.weights[power][frame], weight);
        }
    }
}

std::uint64_t hash_variation(const Pulsaret& pulsaret, const pulsar::TrainSounds& sounds) {
    const float ratio = pulsaret.fm_depth > 0 ? pulsaret.fm_ratio : 0;
    return pulsar::hash_on(pulsar::hash_on(sounds.identity, pulsaret.wave_start, pulsaret.envelope_start),
                           pulsaret.fm_depth, ratio);
}

RUMORE_KERNEL_END
