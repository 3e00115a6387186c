#pragma once

#include <array>
#include <cstdint>

namespace rumore {

/// How a note is being played.
struct Expression {
    enum Kind : std::uint8_t {
        Velocity,   ///< 0..1
        Bend,       ///< −1..1, as modulation sees it.
        PatchBend,  ///< The part of the bend that the patch's range scales.
        Detune,     ///< Semitones.
        Pressure,
        Timbre,
        Wheel,
        Breath,
        Pedal,            ///< MIDI's "expression".
        ReleaseVelocity,  ///< 0 until the key is up.
        Volume,           ///< The channel's gain.
        Pan,              ///< The channel's, added to the voice's.
        Count,
    };

    std::array<float, Count> values{0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0};

    float& operator[](Kind kind) { return values[kind]; }
    float operator[](Kind kind) const { return values[kind]; }
};

}  // namespace rumore
