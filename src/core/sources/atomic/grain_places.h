// Where in its sound each grain is read. Places are in samples, and need doubles in a long file.
#pragma once

#include "core/sources/atomic/grain_stream.h"

RUMORE_KERNEL_BEGIN

/// How far back `position` and `scatter` reach into the live input.
inline constexpr float kGrainInputSeconds = 3;

/// The samples that `position` spans.
inline float grain_range(const GrainMaterial& material) {
    return material.live_end ? kGrainInputSeconds * material.rate : static_cast<float>(material.samples.size());
}

/// One voice's reading of its sound, for one tick.
struct GrainPlaces {
    double position;
    double scatter;
    double scan;     ///< Samples a frame.
    double scanned;  ///< How far the place has moved since the note began.
    double margin;   ///< How much further than the place itself a grain travels on either side of its centre.

    /// `centre` is in frames from the start of the tick, and `random` is in ±1.
    [[nodiscard]] double of_grain(const GrainMaterial& material, double centre, double random) const {
        const double range = material.live_end ? grain_range(material) : static_cast<double>(material.samples.size());
        // The input is measured back from the present.
        const double moved = (scanned + scan * centre) * (material.live_end ? -1 : 1);
        double place = position * (range - 1) + moved;
        place -= range * std::floor(place / range);
        place += scatter * range * random;
        if (material.seamless) return place;
        // A stray grain is reflected at the ends, so a small scatter stays near, and a full one is even.
        place = range - std::abs(range - std::abs(place));
        if (material.live_end)
            return static_cast<double>(*material.live_end) - kTick + centre - std::max(place, margin);
        const double inset = std::min(margin, range / 2);
        return std::clamp(place, inset, range - inset);
    }
};

RUMORE_KERNEL_END
