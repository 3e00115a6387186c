#pragma once

#include "dsp/tick.h"

namespace rumore::atomic {

/// An atom ends this many sigmas from its centre, where it is 78 dB down.
inline constexpr float kExtent = 3;

/// Below this sigma, in frames, an atom is drawn whole and not carried from tick to tick.
inline constexpr float kShortSigma = 8;

/// Frames by which band-limiting widens a pulse on each side.
inline constexpr float kPulseMargin = 8;

/// amplitude · cos(2π (speed · t + phase)) · exp(−(t / sigma)²), with t in frames from the centre.
struct Atom {
    float centre;  ///< Frames from the start of the tick.
    float sigma;
    float speed;
    float phase;
    float amplitude;
    float pan;
};

}  // namespace rumore::atomic
