// One pulsaret of any wave and envelope, drawn from its formula with consecutive frames in the SIMD lanes.
#pragma once

#include <span>

#include "core/sources/pulsar/shape.h"
#include "core/sources/pulsar/sound_levels.h"

RUMORE_KERNEL_BEGIN

/// Times are in frames. Its shape is fixed at its onset.
struct Pulsaret {
    /// Its band limit makes it ring for this long before its start and after its end, unless its table is stretched.
    static constexpr float kRingingFrames = 16;

    float age;       ///< At the start of the tick; below 0 before its onset.
    float speed;     ///< One over its length.
    float end;       ///< The age at which it is over.
    float fade;      ///< How long it fades before `end`, if it is cut; otherwise 0.
    float fm_depth;  ///< The phase's greatest deviation, in cycles.
    float fm_ratio;
    PulsaretShape shape;
    std::uint32_t wave_start;  ///< These two: the sample of a sound at which it is taken.
    std::uint32_t envelope_start;

    /// Makes it go on from the same point, `ratio` times as fast.
    void speed_up(float ratio) {
        const float tail = end - 1 / speed;
        speed *= ratio;
        age /= ratio;
        // The ringing after an uncut pulsaret does not get shorter with it.
        end = fade > 0 ? end / ratio : 1 / speed + std::max(std::min(tail, tail / ratio), kRingingFrames);
        fade /= ratio;
    }

    /// The gain of the cut at these ages. It must have one.
    [[nodiscard]] HWY_INLINE Vec cut(Vec ages) const {
        return square(sin_quarter(0.25F * clamp((end - ages) * (1 / fade), 0.0F, 1.0F)));
    }
};

/// How much of the band a drawing's wave may fill. Edges and sounds widen the spectrum of what they multiply.
enum class Bandwidth : std::uint8_t { Whole, Half };

/// Draws whole vectors of frames from the pulsaret's age on. Only its wave is band-limited, so an envelope aliases
/// unless the pulsaret is long. The sounds that it needs must be there.
void draw_pulsaret(const Pulsaret& pulsaret, const pulsar::TrainSounds& sounds, Bandwidth bandwidth,
                   std::span<float> frames);

RUMORE_KERNEL_END
