// The distributions from which events are drawn.
#pragma once

#include "core/dsp/noise.h"
#include "core/sources/atomic/parameters.h"

RUMORE_KERNEL_BEGIN

/// The random properties of an event. Each has its own random stream, so one control never changes another's values.
enum class AtomProperty : std::uint8_t { Gap, Frequency, Sigma, Amplitude, Phase, Pan };

HWY_INLINE Bits draw_property(Bits seed, AtomProperty property, Bits event) {
    return draw(seed ^ rumore::draw(0, static_cast<std::uint32_t>(property)), event);
}

/// Mean 1.
HWY_INLINE Vec exponential_deviate(Bits random) { return -std::numbers::ln2_v<float> * log2(unipolar(random)); }

/// Mean 0 and standard deviation 1.
HWY_INLINE Vec standard_deviate(atomic::Distribution distribution, Bits random) {
    if (distribution == atomic::Distribution::Uniform) return std::numbers::sqrt3_v<float> * bipolar(random);
    if (distribution == atomic::Distribution::Binary) return copy_sign(1.0F, bipolar(random));
    // Box and Muller's transform. Half a turn of the sine takes every value as often as a whole one does.
    return sqrt(2.0F * exponential_deviate(random)) * sin_quarter(0.25F * bipolar(draw(random, 0U)));
}

template <int Width>
HWY_INLINE Bits swap_bit_fields(Bits bits, std::uint32_t lower) {
    return (shift_right<Width>(bits) & lower) ^ shift_left<Width>(bits & lower);
}

/// Number `index` of a sequence in 0..1 whose first 2^n fall one in each 2^n-th of the range, at random within it:
/// van der Corput's sequence under Owen's scrambling. Each step here lets a bit change only the bits above it.
HWY_INLINE Vec stratified_deviate(Bits seed, Bits index) {
    Bits bits = index ^ (index * (2 * kHashStride));
    bits = (bits + seed) * (shift_left<1>(draw(seed, 0U)) + 1U);
    bits = bits ^ (bits * (2 * kHashFirst));
    bits = bits ^ (bits * (2 * kHashSecond));
    bits = swap_bit_fields<1>(bits, 0x55555555);
    bits = swap_bit_fields<2>(bits, 0x33333333);
    bits = swap_bit_fields<4>(bits, 0x0F0F0F0F);
    bits = swap_bit_fields<8>(bits, 0x00FF00FF);
    return unipolar(swap_bit_fields<16>(bits, 0x0000FFFF));
}

RUMORE_KERNEL_END
