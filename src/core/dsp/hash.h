#pragma once

#include <cstdint>

namespace rumore {

/// Chris Wellons's "lowbias32" constants: every input bit flips each output bit about half the time.
inline constexpr std::uint32_t kHashFirst = 0x7FEB352D;
inline constexpr std::uint32_t kHashSecond = 0x846CA68B;
/// 2^32 over the golden ratio, which spreads successive counts evenly.
inline constexpr std::uint32_t kHashStride = 0x9E3779B9;

/// A counter-based random generator: number `count` of the stream `seed`. All randomness comes from it, so it depends
/// neither on the order in which voices are rendered nor on the width of the vectors.
constexpr std::uint32_t draw(std::uint32_t seed, std::uint32_t count) {
    std::uint32_t bits = seed + (count + 1) * kHashStride;
    bits = (bits ^ (bits >> 16)) * kHashFirst;
    bits = (bits ^ (bits >> 15)) * kHashSecond;
    return bits ^ (bits >> 16);
}

}  // namespace rumore
