#pragma once

#include "core/voice/part_controls.h"

namespace rumore {

/// Makes the wet signal. Mixing, sleeping and recovery are the EffectSlot's.
class Effect {
public:
    Effect() = default;
    Effect(const Effect&) = delete;
    Effect& operator=(const Effect&) = delete;
    virtual ~Effect() = default;

    virtual void render(const PartControls& controls, const StereoRow& dry, StereoRow& wet) = 0;

    /// True if `render` mixes the dry signal in itself, because it has to delay that as much as the wet one.
    [[nodiscard]] virtual bool mixes_dry() const { return false; }

    /// Empties its delay lines. The next tick starts at its controls' values.
    virtual void clear() = 0;

    /// The longest silent gap in its tail. Once input and output have been silent for longer, the tail has ended.
    [[nodiscard]] virtual int tail_frames() const = 0;
};

}  // namespace rumore
