#pragma once

#include "core/sources/atomic/controls.h"

RUMORE_KERNEL_BEGIN

struct AtomLoudness {
    Vec gain;  ///< For new events: 1 while they are sparse, and then what holds their sum at kAtomicLevel.
    Vec mean;  ///< Of that sum, on each side.
};

/// Predicts the sum of atoms or pulses by Campbell's theorem, for this density and sigma in place of the controls'.
AtomLoudness predict_loudness(const AtomicControls& controls, Vec density, Vec sigma);

RUMORE_KERNEL_END
