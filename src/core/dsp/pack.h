#pragma once

#include "core/dsp/vector.h"

RUMORE_KERNEL_BEGIN

/// For each set of up to eight lanes, its members in order.
inline constexpr auto kPackOrders = [] {
    std::array<std::array<std::int32_t, kLanes>, std::size_t{1} << (kLanes <= 8 ? kLanes : 0)> orders{};
    for (std::size_t set = 0; set < orders.size(); ++set) {
        int packed = 0;
        for (int lane = 0; lane < kLanes; ++lane) {
            if ((set >> lane & 1U) != 0) orders[set][packed++] = lane;
        }
    }
    return orders;
}();

/// A compress-store: writes the chosen lanes contiguously. There must be room for a whole vector. The table is ours
/// because, short of AVX-512, Highway 1.0 copies its own to the stack at every call.
HWY_INLINE void pack(float* to, Mask where, Vec a) {
    if constexpr (kLanes == 4 || kLanes == 8) {
        std::array<std::uint8_t, 8> set{};
        hn::StoreMaskBits(Floats(), where.raw, set.data());
        store(to, hn::TableLookupLanes(a.raw, hn::SetTableIndices(Floats(), kPackOrders[set[0]].data())));
    } else {
        store(to, hn::Compress(a.raw, where.raw));
    }
}

RUMORE_KERNEL_END
