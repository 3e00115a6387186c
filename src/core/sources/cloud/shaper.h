// u = clip(0.2 · drive · x, ±1) and y = (u − u³/3) / min(drive, 1), as a cubic in x.
// Each shaper takes a sample and the frame that it belongs to.
#pragma once

#include "core/dsp/maths.h"
#include "core/dsp/ramp.h"

RUMORE_KERNEL_BEGIN

struct SteadyShaper {
    explicit SteadyShaper(Vec drive)
        : limit(5.0F / drive), linear(0.2F * max(drive, 1.0F)), cubic(linear * square(drive) * (0.04F / 3)) {}

    HWY_INLINE Vec operator()(Vec x, int /*frame*/) const {
        x = clamp(x, -limit, limit);
        return x * (linear - cubic * square(x));
    }

    Vec limit;
    Vec linear;
    Vec cubic;
};

struct MovingShaper {
    HWY_INLINE Vec operator()(Vec x, int frame) const {
        return SteadyShaper(drive.value + drive.step * static_cast<float>(frame + 1))(x, frame);
    }

    Line drive;
};

RUMORE_KERNEL_END
