// The one SIMD vector type. Files that include this are kernels: the build compiles each once for every vector target,
// into a namespace of that target's name, and the engine picks one set at run time.
#pragma once

#include <hwy/highway.h>

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "core/dsp/tick.h"

// Only what stands between these two may use the target's instructions, so that no inline function from the standard
// library can leak them to a machine without. Include nothing between them.
// The pragmas come last in each, because GCC 14 loses what follows one in a macro.
#define RUMORE_KERNEL_BEGIN           \
    namespace rumore::HWY_NAMESPACE { \
    HWY_BEFORE_NAMESPACE();
#define RUMORE_KERNEL_END \
    }                     \
    HWY_AFTER_NAMESPACE();

RUMORE_KERNEL_BEGIN

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::ScalableTag<float>;
using Words = hn::RebindToUnsigned<Floats>;
using Ints = hn::RebindToSigned<Floats>;

/// 16 with AVX-512, 8 with AVX2, 4 with SSE and NEON, 1 in scalar code.
inline constexpr int kLanes = HWY_LANES(float);

/// A float in each lane. A plain float converts to one, so that DSP reads like its equation.
struct alignas(kLanes * sizeof(float)) Vec {
    hn::Vec<Floats> raw;

    Vec() = default;
    Vec(hn::Vec<Floats> native) : raw(native) {}
    Vec(float all) : raw(hn::Set(Floats(), all)) {}

    float operator[](int lane) const {
        float value = 0;
        std::memcpy(&value, reinterpret_cast<const char*>(this) + lane * sizeof(float), sizeof value);
        return value;
    }
    void set(int lane, float value) {
        std::memcpy(reinterpret_cast<char*>(this) + lane * sizeof(float), &value, sizeof value);
    }
};

/// 32 bits in each lane, for noise and indices.
struct alignas(Vec) Bits {
    hn::Vec<Words> raw;

    Bits() = default;
    Bits(hn::Vec<Words> native) : raw(native) {}
    Bits(std::uint32_t all) : raw(hn::Set(Words(), all)) {}

    std::uint32_t operator[](int lane) const {
        std::uint32_t value = 0;
        std::memcpy(&value, reinterpret_cast<const char*>(this) + lane * sizeof value, sizeof value);
        return value;
    }
    void set(int lane, std::uint32_t value) {
        std::memcpy(reinterpret_cast<char*>(this) + lane * sizeof value, &value, sizeof value);
    }
};

struct Mask {
    hn::Mask<Floats> raw;

    Mask() = default;
    Mask(hn::Mask<Floats> native) : raw(native) {}
};

/// A bit for each lane: a mask in a form that can be stored and iterated over.
using LaneSet = std::uint32_t;

/// A tick of audio with a voice in each lane.
using Block = std::array<Vec, kTick>;

HWY_INLINE Vec operator+(Vec a, Vec b) { return hn::Add(a.raw, b.raw); }
HWY_INLINE Vec operator-(Vec a, Vec b) { return hn::Sub(a.raw, b.raw); }
HWY_INLINE Vec operator*(Vec a, Vec b) { return hn::Mul(a.raw, b.raw); }
HWY_INLINE Vec operator/(Vec a, Vec b) { return hn::Div(a.raw, b.raw); }
HWY_INLINE Vec operator-(Vec a) { return hn::Neg(a.raw); }
HWY_INLINE Vec& operator+=(Vec& a, Vec b) { return a = a + b; }
HWY_INLINE Vec& operator-=(Vec& a, Vec b) { return a = a - b; }
HWY_INLINE Vec& operator*=(Vec& a, Vec b) { return a = a * b; }
HWY_INLINE Mask operator<(Vec a, Vec b) { return {hn::Lt(a.raw, b.raw)}; }
HWY_INLINE Mask operator<=(Vec a, Vec b) { return {hn::Le(a.raw, b.raw)}; }
HWY_INLINE Mask operator>(Vec a, Vec b) { return b < a; }
HWY_INLINE Mask operator>=(Vec a, Vec b) { return b <= a; }
HWY_INLINE Mask operator==(Vec a, Vec b) { return {hn::Eq(a.raw, b.raw)}; }
HWY_INLINE Mask operator&(Mask a, Mask b) { return {hn::And(a.raw, b.raw)}; }
HWY_INLINE Mask operator|(Mask a, Mask b) { return {hn::Or(a.raw, b.raw)}; }
HWY_INLINE Mask operator~(Mask a) { return {hn::Not(a.raw)}; }
HWY_INLINE Mask operator!=(Vec a, Vec b) { return ~(a == b); }

HWY_INLINE Bits operator+(Bits a, Bits b) { return hn::Add(a.raw, b.raw); }
HWY_INLINE Bits operator*(Bits a, Bits b) { return hn::Mul(a.raw, b.raw); }
HWY_INLINE Bits operator^(Bits a, Bits b) { return hn::Xor(a.raw, b.raw); }
HWY_INLINE Bits operator&(Bits a, Bits b) { return hn::And(a.raw, b.raw); }
template <int Count>
HWY_INLINE Bits shift_right(Bits a) {
    return hn::ShiftRight<Count>(a.raw);
}
template <int Count>
HWY_INLINE Bits shift_left(Bits a) {
    return hn::ShiftLeft<Count>(a.raw);
}

HWY_INLINE Bits bits_of(Vec a) { return hn::BitCast(Words(), a.raw); }
HWY_INLINE Vec from_bits(Bits a) { return hn::BitCast(Floats(), a.raw); }
/// Rounds toward zero.
HWY_INLINE Bits to_int(Vec a) { return hn::BitCast(Words(), hn::ConvertTo(Ints(), a.raw)); }
/// Reads the bits as a signed integer.
HWY_INLINE Vec to_float(Bits a) { return hn::ConvertTo(Floats(), hn::BitCast(Ints(), a.raw)); }

HWY_INLINE Vec abs(Vec a) { return hn::Abs(a.raw); }
HWY_INLINE Vec min(Vec a, Vec b) { return hn::Min(a.raw, b.raw); }
HWY_INLINE Vec max(Vec a, Vec b) { return hn::Max(a.raw, b.raw); }
HWY_INLINE Vec clamp(Vec a, Vec low, Vec high) { return min(max(a, low), high); }
HWY_INLINE Vec floor(Vec a) { return hn::Floor(a.raw); }
HWY_INLINE Vec round(Vec a) { return hn::Round(a.raw); }
HWY_INLINE Vec sqrt(Vec a) { return hn::Sqrt(a.raw); }
HWY_INLINE Vec copy_sign(Vec magnitude, Vec sign) { return hn::CopySign(magnitude.raw, sign.raw); }

HWY_INLINE Vec select(Mask where, Vec yes, Vec no) { return hn::IfThenElse(where.raw, yes.raw, no.raw); }
HWY_INLINE Bits select(Mask where, Bits yes, Bits no) { return bits_of(select(where, from_bits(yes), from_bits(no))); }
HWY_INLINE Vec only(Mask where, Vec a) { return hn::IfThenElseZero(where.raw, a.raw); }
HWY_INLINE Vec except(Mask where, Vec a) { return hn::IfThenZeroElse(where.raw, a.raw); }
HWY_INLINE bool any(Mask mask) { return !hn::AllFalse(Floats(), mask.raw); }
HWY_INLINE int count(Mask mask) { return static_cast<int>(hn::CountTrue(Floats(), mask.raw)); }

HWY_INLINE Mask mask_of(LaneSet lanes) {
    const auto bytes = std::bit_cast<std::array<std::uint8_t, 8>>(std::uint64_t{lanes});
    return {hn::LoadMaskBits(Floats(), bytes.data())};
}

HWY_INLINE Mask every_lane() { return mask_of((1U << kLanes) - 1); }

HWY_INLINE LaneSet lanes_of(Mask mask) {
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(Floats(), mask.raw, bytes.data());
    // Reading more bytes than were just written would stall.
    return kLanes <= 8 ? bytes[0] : bytes[0] | LaneSet{bytes[1]} << 8;
}

/// Removes the lowest lane from a set that is not empty, and returns it.
HWY_INLINE int pop_lane(LaneSet& lanes) {
    const int lane = std::countr_zero(lanes);
    lanes &= lanes - 1;
    return lane;
}

/// 0, 1, 2 …
HWY_INLINE Vec lane_numbers() {
    static constexpr std::array<float, 16> kNumbers{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return hn::LoadU(Floats(), kNumbers.data());
}

HWY_INLINE Bits lane_indices() {
    static constexpr std::array<std::uint32_t, 16> kIndices{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return hn::LoadU(Words(), kIndices.data());
}

/// Lane i of the result is lane from[i] of `a`.
HWY_INLINE Vec permute(Vec a, Bits from) { return hn::TableLookupLanes(a.raw, hn::IndicesFromVec(Floats(), from.raw)); }

/// The lanes of a struct or array of vectors, one vector after another.
template <class Vectors>
HWY_INLINE auto* floats_of(Vectors& vectors) {
    static_assert(std::is_standard_layout_v<Vectors> && alignof(Vectors) == alignof(Vec));
    return reinterpret_cast<std::conditional_t<std::is_const_v<Vectors>, const float, float>*>(&vectors);
}

HWY_INLINE float first(Vec a) { return hn::GetLane(a.raw); }
HWY_INLINE Vec load(const float* from) { return hn::LoadU(Floats(), from); }
HWY_INLINE void store(float* to, Vec a) { hn::StoreU(a.raw, Floats(), to); }
HWY_INLINE void store(std::uint32_t* to, Bits a) { hn::StoreU(a.raw, Words(), to); }
HWY_INLINE void add_to(float* to, Vec a) { store(to, load(to) + a); }
HWY_INLINE Vec gather(const float* table, Bits index) {
    return hn::GatherIndex(Floats(), table, hn::BitCast(Ints(), index.raw));
}

#if HWY_TARGET == HWY_SCALAR
HWY_INLINE Vec even_lanes(Vec low, Vec /*high*/) { return low; }
HWY_INLINE Vec odd_lanes(Vec /*low*/, Vec high) { return high; }
#else
HWY_INLINE Vec even_lanes(Vec low, Vec high) { return hn::ConcatEven(Floats(), high.raw, low.raw); }
HWY_INLINE Vec odd_lanes(Vec low, Vec high) { return hn::ConcatOdd(Floats(), high.raw, low.raw); }
#endif

RUMORE_KERNEL_END
