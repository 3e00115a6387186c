// Controls are computed once a tick and ramp in between. That is too coarse for a gain that a click of an envelope
// moves, which would be louder or softer by where in the tick its note fell. So gains ask for what the ramp misses.
#pragma once

#include "core/dsp/vector.h"
#include "core/parameters/scope.h"

RUMORE_KERNEL_BEGIN

struct Voices;

class FastModulation {
public:
    /// Writes the parameter's true value less its ramp, for each frame. Returns false, and writes nothing, unless an
    /// envelope that moves it has a corner or a sharp bend in this tick.
    virtual bool deviation(const Voices& voices, Knob knob, Block& frames) const = 0;

protected:
    ~FastModulation() = default;
};

RUMORE_KERNEL_END
