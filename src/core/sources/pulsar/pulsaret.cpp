#include "core/sources/pulsar/pulsaret.h"

#include "core/sources/pulsar/table_reader.h"

RUMORE_KERNEL_BEGIN

namespace {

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
    case Rect: break;
    }
    return 1.0F;
}

/// The sum of the cycles that reach into this vector's frames.
HWY_INLINE Vec read_cycles(const Pulsaret& pulsaret, Vec x) {
    if (pulsaret.cycles == 1) return read_table(*pulsaret.table, x);
    const auto cycles = static_cast<float>(pulsaret.cycles);
    const Vec turns = x * cycles;
    const float margin = pulsaret.table->ringing();
    const float start = first(turns);
    const int from = static_cast<int>(std::clamp(start - margin, 0.0F, cycles));
    const float until = std::min(start + kLanes * pulsaret.speed * cycles + margin, cycles);
    Vec sum = 0.0F;
    for (int cycle = from; static_cast<float>(cycle) < until; ++cycle) {
        sum += read_table(*pulsaret.table, turns - static_cast<float>(cycle));
    }
    return sum;
}

/// Equal cosine harmonics that peak together in the middle of each cycle, less those that would alias.
HWY_INLINE Vec pulse_wave(const Pulsaret& pulsaret, Vec x) {
    const auto cycles = static_cast<float>(pulsaret.cycles);
    const auto harmonics = static_cast<float>(pulsaret.harmonics);
    const int audible = static_cast<int>(std::min(harmonics, 0.46F / (pulsaret.speed * cycles)));
    const Vec cosine = cos_turns(x * cycles - 0.5F);
    Vec below = 1.0F;
    Vec harmonic = cosine;
    Vec sum = 0.0F;
    for (int number = 0; number < audible; ++number) {
        sum += harmonic;
        const Vec above = 2.0F * cosine * harmonic - below;
        below = harmonic;
        harmonic = above;
    }
    return sum * (1 / harmonics) * read_table(*pulsaret.table, x);
}

/// Renders the kTick frames from `age` on.
void render_frames(const Pulsaret& pulsaret, float age, Row& row) {
    const float ringing = pulsaret.table->ringing();
    for (int frame = 0; frame < kTick; frame += kLanes) {
        const float start = age + static_cast<float>(frame);
        if (start >= pulsaret.end || start * pulsaret.speed >= 1 + ringing ||
            (start + kLanes) * pulsaret.speed <= -ringing) {
            store(&row[frame], 0.0F);
            continue;
        }
        const Vec ages = start + lane_numbers();
        const Vec x = ages * pulsaret.speed;
        Vec wave = pulsaret.harmonics > 0 ? pulse_wave(pulsaret, x) : read_cycles(pulsaret, x);
        if (pulsaret.fade > 0) {
            wave *= square(sin_quarter(0.25F * clamp((pulsaret.end - ages) / pulsaret.fade, 0.0F, 1.0F)));
        }
        store(&row[frame], only(ages < pulsaret.end, wave * pulsaret_envelope(pulsaret.envelope, x)));
    }
}

/// Renders the whole of a short pulsaret at twice the rate, and decimates this tick's part of it.
void render_oversampled(const Pulsaret& pulsaret, Row& row) {
    // One side of a half-band filter: within 0.1 dB to 0.4 of the rate, and 58 dB down from 0.62.
    static constexpr std::array kTaps{0.315452F,  -0.097226F,   0.049703F,   -0.0276589F,
                                      0.0151091F, -0.00762596F, 0.00331545F, -0.00106839F};
    constexpr int kHalfTaps = kTaps.size();
    constexpr int kSilence = kTick + 2 * kHalfTaps;

    // The frame of this tick at which the rendered frames start.
    const float origin = std::floor(-pulsaret.age) - Pulsaret::kRingingFrames / 2;
    if (std::abs(origin) > kTick + kHalfTaps) {
        row = {};
        return;
    }
    Pulsaret doubled = pulsaret;
    doubled.speed /= 2;
    doubled.end *= 2;
    doubled.fade *= 2;
    std::array<Row, 2> rendered;
    for (int half = 0; half < 2; ++half) {
        render_frames(doubled, 2 * (pulsaret.age + origin) + static_cast<float>(half * kTick), rendered[half]);
    }

    std::array<float, kTick + 2 * kSilence> even{};
    std::array<float, kTick + 2 * kSilence> odd{};
    for (int frame = 0; frame < kTick; frame += kLanes) {
        const float* pairs = &rendered[2 * frame / kTick][2 * frame % kTick];
        store(&even[kSilence + frame], even_lanes(load(pairs), load(pairs + kLanes)));
        store(&odd[kSilence + frame], odd_lanes(load(pairs), load(pairs + kLanes)));
    }
    for (int frame = 0; frame < kTick; frame += kLanes) {
        const int at = kSilence + frame - static_cast<int>(origin);
        Vec sum = 0.5F * load(&even[at]);
        for (int tap = 0; tap < kHalfTaps; ++tap) sum += kTaps[tap] * (load(&odd[at + tap]) + load(&odd[at - 1 - tap]));
        store(&row[frame], sum);
    }
}

}  // namespace

void render_pulsaret(const Pulsaret& pulsaret, Row& row) {
    if (pulsaret.oversampled) {
        render_oversampled(pulsaret, row);
    } else {
        render_frames(pulsaret, pulsaret.age, row);
    }
}

RUMORE_KERNEL_END
