#pragma once

#include "core/sources/pulsar/pulsaret.h"

RUMORE_KERNEL_BEGIN

/// What a pulsaret that is not a plain Hann sine needs beyond its onset, for each voice. Times are in frames.
struct ShapeSettings {
    pulsar::Wave wave;
    Bits shapes;                 ///< From `pack_shapes`.
    pulsar::TrainSounds sounds;  ///< Only those that the shape uses.
    Vec position;
    Mask cut;
    Vec cut_at;
    Vec fade;
    Vec fm_depth;
    Vec fm_ratio;
    Mask drawn;  ///< Their FM is to be drawn as they play, and not kept in pieces.

    [[nodiscard]] PulsaretShape shape(int lane) const { return std::bit_cast<PulsaretShape>(shapes[lane]); }

    /// Calls `visit(pulsaret, share)`. Between the cycles of a wavetable, a pulsaret is a mix of those at the cycles on
    /// either side. So a moving position needs no new pieces until it reaches another cycle.
    template <class Visit>
    HWY_INLINE void for_each_slice(Pulsaret pulsaret, int lane, const Visit& visit) const {
        if (!pulsaret.shape.from_sound()) return visit(pulsaret, 1.0F);
        const auto slices = [&](const pulsar::SoundLevels* sound) {
            return sound != nullptr ? sound->slices_at(position[lane])
                                    : std::array<pulsar::SoundLevels::Slice, 2>{{{0, 1}}};
        };
        const auto envelope_slices = slices(sounds.envelope);
        for (const auto& of_wave : slices(sounds.wave)) {
            for (const auto& of_envelope : envelope_slices) {
                pulsaret.wave_start = of_wave.start;
                pulsaret.envelope_start = of_envelope.start;
                // A position that is on a cycle but for rounding plays that cycle alone.
                if (const float share = of_wave.share * of_envelope.share; share > 1e-4F) visit(pulsaret, share);
            }
        }
    }
};

RUMORE_KERNEL_END
