#pragma once

#include <atomic>

#include "core/sounds/parameters.h"

namespace rumore {

/// Where the audio thread finds the current sound for one name and use. Its SoundShelf fills it.
struct SoundSlot {
    std::atomic<const PreparedSound*> current = nullptr;
    std::shared_ptr<const PreparedSound> owned;  ///< For the control thread.
    bool named = true;                           ///< If not, it stays empty.
};

/// By position in kSoundParameters. A parameter that names no sound has an empty slot; null means "leave it as it is".
using SoundSlots = std::array<std::shared_ptr<SoundSlot>, kSoundParameters.size()>;

/// The sounds of one bank. It belongs to the audio thread.
class BankSounds {
public:
    /// Leaves the slots that it gives up in `slots`, to be freed off the audio thread.
    void adopt(SoundSlots& slots) {
        for (std::size_t index = 0; index < slots.size(); ++index) {
            if (slots[index]) slots_[index].swap(slots[index]);
            ever_named_ |= slots_[index] && slots_[index]->named;
        }
    }

    /// True if `adopt` would change nothing.
    [[nodiscard]] bool has(const SoundSlots& slots) const {
        for (std::size_t index = 0; index < slots.size(); ++index) {
            if (slots[index] && slots[index] != slots_[index]) return false;
        }
        return true;
    }

    /// Call in every tick before the sources render. Returns true if a sound is not the one of the last call.
    bool refresh() {
        if (!ever_named_) return false;
        bool changed = false;
        for (std::size_t index = 0; index < slots_.size(); ++index) {
            const PreparedSound* const sound = slots_[index] ? slots_[index]->current.load() : nullptr;
            const std::uint64_t serial = sound == nullptr ? 0 : sound->serial;
            changed |= serial != serials_[index];
            serials_[index] = serial;
            current_[index] = sound;
        }
        return changed;
    }

    const PreparedSound* operator[](SoundKnob knob) const { return current_[knob.index]; }

private:
    bool ever_named_ = false;  ///< Most patches name no sound, and have nothing to refresh.
    SoundSlots slots_;
    std::array<const PreparedSound*, kSoundParameters.size()> current_{};
    std::array<std::uint64_t, kSoundParameters.size()> serials_{};
};

}  // namespace rumore
