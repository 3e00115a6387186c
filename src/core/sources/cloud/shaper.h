// u = clip(0.2 · drive · x, ±1) and y = (u − u³/3) / min(drive, 1), as a cubic in x.
#pragma once

#include "core/dsp/maths.h"

RUMORE_KERNEL_BEGIN

struct CloudShaper {
    explicit HWY_INLINE CloudShaper(Vec drive)
        : limit(5.0F / drive), linear(0.2F * max(drive, 1.0F)), cubic(linear * square(drive) * (0.04F / 3)) {}

    HWY_INLINE Vec operator()(Vec x) const {
        x = clamp(x, -limit, limit);
        return x * (linear - cubic * square(x));
    }

    Vec limit;
    Vec linear;
    Vec cubic;
};

RUMORE_KERNEL_END
