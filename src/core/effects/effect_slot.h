#pragma once

#include <memory>

#include "core/dsp/gain.h"
#include "core/effects/effect.h"

namespace rumore {

/// Mixes an effect into a part, and lets it sleep while it is off or has nothing left to say.
class EffectSlot {
public:
    EffectSlot(std::string_view name, std::unique_ptr<Effect> effect)
        : effect_(std::move(effect)), mix_(Scope(name)("mix")) {}

    /// Returns false if the effect went non-finite, and was reset.
    bool process(const PartControls& controls, StereoRow& audio);

    /// Fades the tail out.
    void hush(float rate) {
        if (awake_) tail_.move_to(0, ticks_in(kGlideSeconds, rate));
    }

    [[nodiscard]] bool awake() const { return awake_; }

private:
    void sleep();

    std::unique_ptr<Effect> effect_;
    Knob mix_;
    Gain input_;
    Gain tail_;
    std::uint64_t tick_after_off_ = 0;
    float last_mix_ = 0;
    int quiet_frames_ = 0;
    bool awake_ = false;
};

}  // namespace rumore
