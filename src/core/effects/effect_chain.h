#pragma once

#include <algorithm>
#include <vector>

#include "core/effects/catalogue.h"
#include "core/effects/effect_slot.h"

namespace rumore {

/// In the catalogue's order. An effect that was not built is null.
using Effects = std::array<std::unique_ptr<Effect>, kEffectNames.size()>;

/// One patch's effects, in series.
class EffectChain {
public:
    EffectChain() {
        for (const std::string_view name : kEffectNames) slots_.emplace_back(name);
    }

    /// Takes those that it lacks. It frees nothing, so the audio thread may call it.
    void adopt(Effects& effects) {
        for (std::size_t index = 0; index < effects.size(); ++index) slots_[index].adopt(effects[index]);
    }

    /// Returns how many effects went non-finite, and were reset.
    int process(const PartControls& controls, StereoRow& audio) {
        int resets = 0;
        for (EffectSlot& slot : slots_) resets += slot.process(controls, audio) ? 0 : 1;
        return resets;
    }

    void fade_tails(float rate) {
        for (EffectSlot& slot : slots_) slot.fade_tail(rate);
    }

    [[nodiscard]] bool ringing() const { return std::ranges::any_of(slots_, &EffectSlot::awake); }

private:
    std::vector<EffectSlot> slots_;
};

}  // namespace rumore
