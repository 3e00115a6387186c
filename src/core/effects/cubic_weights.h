#pragma once

#include "core/dsp/vector.h"

RUMORE_KERNEL_BEGIN

/// The weights of four samples in a row for a point `x` of the way from the second to the third (Catmull-Rom).
template <class Number>
HWY_INLINE std::array<Number, 4> cubic_weights(Number x) {
    const Number y = 1.0F - x;
    return {-0.5F * x * y * y, y * (1.0F + x - 1.5F * x * x), x * (1.0F + y - 1.5F * y * y), -0.5F * y * x * x};
}

RUMORE_KERNEL_END
