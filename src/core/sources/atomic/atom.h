#pragma once

#include "core/dsp/tick.h"

namespace rumore::atomic {

/// An atom ends this many sigmas from its centre, where it is 78 dB down.
inline constexpr float kExtent = 3;

/// Below this sigma, in frames, an atom is rendered all at once, and keeps no state from tick to tick.
inline constexpr float kShortSigma = 8;

/// Frames by which band-limiting widens a pulse on each side.
inline constexpr float kPulseMargin = 8;

/// amplitude · cos(2π (speed · t + phase)) · exp(−(t / sigma)²), with t in frames from the centre.
template <class Number>
struct BasicAtom {
    Number centre;  ///< Frames from the start of the tick.
    Number sigma;
    Number speed;
    Number phase;
    Number amplitude;
    Number pan;
};

using Atom = BasicAtom<float>;

}  // namespace rumore::atomic
