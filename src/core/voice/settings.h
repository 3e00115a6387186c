#pragma once

#include <cstdint>
#include <vector>

#include "core/parameters/scope.h"

namespace rumore {

/// A patch's values as they were last set, before gliding and modulation.
struct Settings {
    /// In `moving`, for a parameter that an envelope, an LFO or the like moves.
    static constexpr std::uint8_t kDrifting = 2;

    std::vector<float> values;
    std::vector<std::uint8_t> moving;  ///< Gliding or modulated, so that voices may differ from `values`.
    std::uint64_t edits = 1;           ///< Goes up whenever either changes, so that a module can keep what it read.

    float operator[](Knob knob) const { return values[knob.index]; }
    [[nodiscard]] int integer(Knob knob) const { return static_cast<int>(values[knob.index]); }

    template <class Enum>
    [[nodiscard]] Enum choice(Knob knob) const {
        return static_cast<Enum>(integer(knob));
    }

    [[nodiscard]] bool moves(Knob knob) const { return moving[knob.index] != 0; }

    /// False if it moves only in ticks in which the voices are stirred.
    [[nodiscard]] bool drifts(Knob knob) const { return moving[knob.index] == kDrifting; }

    /// False if every voice has the parameter at `rest`, so that whatever it controls can be skipped.
    [[nodiscard]] bool on(Knob knob, float rest = 0) const { return values[knob.index] != rest || moves(knob); }
};

}  // namespace rumore
