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
        filled_count_ = 0;
        for (std::size_t index = 0; index < effects.size(); ++index) {
            EffectSlot& slot = slots_[index];
            if (effects[index] && slot.empty()) slot.adopt(effects[index], next_tick_);
            if (!slot.empty()) filled_[filled_count_++] = &slot;
        }
    }

    /// Returns how many effects went non-finite, and were reset.
    int process(const PartControls& controls, StereoRow& audio) {
        int resets = 0;
        for (EffectSlot* slot : filled()) resets += slot->process(controls, audio) ? 0 : 1;
        next_tick_ = controls.tick.number + 1;
        return resets;
    }

    void fade_tails(float rate) {
        for (EffectSlot* slot : filled()) slot->fade_tail(rate);
    }

    [[nodiscard]] bool ringing() const { return std::ranges::any_of(filled(), &EffectSlot::awake); }

private:
    [[nodiscard]] std::span<EffectSlot* const> filled() const { return std::span(filled_).first(filled_count_); }

    /// Those that have an effect. Even to look at the others would cost a band many cache misses.
    std::array<EffectSlot*, kEffectNames.size()> filled_{};
    std::size_t filled_count_ = 0;
    std::uint64_t next_tick_ = 0;
    std::vector<EffectSlot> slots_;
};

}  // namespace rumore
