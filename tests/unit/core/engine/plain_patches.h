// Patches whose sound is easy to measure, and the measurements.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "core/engine/random_patch.h"

namespace rumore::test {

/// A pure tone that starts and ends at once.
inline Patch sine_patch() {
    return Patch::from_json(R"({"cloud": {"level": 0.2, "wave": "sine", "spread": 0, "phase": "reset", "drive": 0.01},
                                "env": [{"attack": 0, "release": 0.001}]})");
}

/// Its very first frame is loud.
inline Patch click_patch() {
    return Patch::from_json(R"({"atomic": {"level": 0.5, "mode": "dice", "distribution": "binary"},
                                "env": [{"attack": 0, "release": 0}]})");
}

inline event::SetParameter edit(std::string_view id, float value) { return {find_parameter(id).value(), value}; }

inline float peak(std::span<const float> audio) {
    float most = 0;
    for (const float sample : audio) most = std::max(most, std::abs(sample));
    return most;
}

/// The first frame of interleaved stereo that is not silent, or the number of frames.
inline std::size_t onset(std::span<const float> audio) {
    return (std::ranges::find_if(audio, [](float sample) { return std::abs(sample) > 1e-4F; }) - audio.begin()) / 2;
}

inline float largest_difference(std::span<const float> one, std::span<const float> other) {
    float most = 0;
    for (std::size_t index = 0; index < one.size(); ++index) most = std::max(most, std::abs(one[index] - other[index]));
    return most;
}

}  // namespace rumore::test
