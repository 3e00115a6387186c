#include "sources/pulsar/pulsaret.h"

RUMORE_KERNEL_BEGIN

namespace {

/// Envelopes go on smoothly past their ends: the wave's table does the starting and stopping.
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

/// A quadratic B-spline, whose images at four entries a frame are 54 dB down or more.
HWY_INLINE Vec read_table(const pulsar::WaveTable& table, Vec turns) {
    const Vec position =
        clamp(turns * table.entries_a_cycle + table.origin, 1.0F, static_cast<float>(table.entries.size() - 2));
    const Vec nearest = round(position);
    const Vec offset = position - nearest;
    const Bits index = to_int(nearest - 1.0F);
    const float* entries = table.entries.data();
    const Vec here = gather(entries + 1, index);
    return here + 0.5F * (square(0.5F - offset) * (gather(entries, index) - here) +
                          square(0.5F + offset) * (gather(entries + 2, index) - here));
}

/// The sum of the cycles that reach into this vector's frames.
HWY_INLINE Vec read_cycles(const Pulsaret& pulsaret, Vec x) {
    const auto cycles = static_cast<float>(pulsaret.cycles);
    const Vec turns = x * cycles;
    const float margin = pulsar::WaveTable::kMargin / pulsaret.table->entries_a_cycle;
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

}  // namespace

void draw_pulsaret(const Pulsaret& pulsaret, Row& row) {
    for (int frame = 0; frame < kTick; frame += kLanes) {
        const float start = pulsaret.age + static_cast<float>(frame);
        if (start >= pulsaret.end || start + kLanes <= -kPulsaretMargin) {
            store(&row[frame], 0.0F);
            continue;
        }
        const Vec age = start + lane_numbers();
        const Vec x = age * pulsaret.speed;
        Vec wave;
        if (pulsaret.table == nullptr) {
            wave = only((x > 0.0F) & (x < 1.0F), sin_turns(x * static_cast<float>(pulsaret.cycles)));
        } else {
            wave = pulsaret.harmonics > 0 ? pulse_wave(pulsaret, x) : read_cycles(pulsaret, x);
        }
        if (pulsaret.fade > 0)
            wave *= square(sin_quarter(0.25F * clamp((pulsaret.end - age) / pulsaret.fade, 0.0F, 1.0F)));
        const Mask alive = (age > -kPulsaretMargin) & (age < pulsaret.end);
        store(&row[frame], only(alive, wave * pulsaret_envelope(pulsaret.envelope, x)));
    }
}

RUMORE_KERNEL_END
