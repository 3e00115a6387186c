#pragma once

#include <span>

#include "core/bank/modules.h"
#include "core/modulation/voice_view.h"
#include "core/notes/player.h"

namespace rumore {

/// One patch's voices and modulation. It is built and freed off the audio thread, and used on it.
class VoiceBank : public Player {
public:
    struct Report {
        std::span<const int> ended;  ///< Slots that have fallen free.
        int resets = 0;              ///< Voices among them that went non-finite.
    };

    /// Writes the sum of the voices to `audio`, unless the bank is `silent`.
    virtual Report render(const Tick& tick, StereoRow& audio) = 0;
    /// The modulated values for the patch's arpeggiator and effects, as the last `render` left them.
    [[nodiscard]] virtual PartControls part_controls(const Tick& tick) const = 0;
    /// While a voice sounds or the effects are `ringing`, changes glide. Otherwise they jump.
    virtual void end_tick(bool ringing) = 0;

    virtual void set(ParameterIndex index, float value) = 0;
    /// Sets the controllers that modulate the effects.
    virtual void express_part(const Expression& expression) = 0;
    /// Takes the sources and delay lines that it lacks. They join the notes that are sounding, as do new sounds.
    virtual void adopt(Modules& modules) = 0;

    /// Fills in an empty view, between ticks. A `slot` of −1 gives only the arpeggiator's and the effects' targets.
    virtual void observe(int slot, modulation::VoiceView& shown) = 0;

    [[nodiscard]] virtual bool has_sounds(const SoundSlots& slots) const = 0;
    /// True before the first tick, if nothing has to keep time until a note comes. That tick may then be put off.
    [[nodiscard]] virtual bool can_wait() const = 0;
    [[nodiscard]] virtual bool silent() const = 0;
    [[nodiscard]] virtual const Settings& settings() const = 0;
};

}  // namespace rumore
