#pragma once

#include <memory>

#include "core/dsp/gain.h"
#include "core/effects/effect_declicker.h"
#include "core/effects/effect_mix.h"

namespace rumore {

/// Mixes an effect into a part, and skips it while it is off or its tail has ended.
class EffectSlot {
public:
    explicit EffectSlot(std::string_view name) : mix_(name), declicker_(name) {}

    /// Takes the effect unless it has one. An empty slot passes the sound on as it is.
    void adopt(std::unique_ptr<Effect>& effect) {
        if (!effect_) effect_.swap(effect);
    }

    /// Returns false if the effect went non-finite, and was reset.
    bool process(const PartControls& controls, StereoRow& audio) {
        const bool healthy = mix_in(controls, audio);
        if (awake_) declicker_.process(controls, audio);
        return healthy;
    }

    /// Fades the tail out.
    void fade_tail(float rate) {
        if (awake_) tail_.move_to(0, ticks_in(kGlideSeconds, rate));
    }

    [[nodiscard]] bool awake() const { return awake_; }

private:
    bool mix_in(const PartControls& controls, StereoRow& audio);
    bool replace(const PartControls& controls, StereoRow& audio);
    void sleep();

    std::unique_ptr<Effect> effect_;
    EffectMix mix_;
    EffectDeclicker declicker_;
    Gain input_;
    Gain tail_;
    std::uint64_t tick_after_off_ = 0;
    float last_mix_ = 0;
    int quiet_frames_ = 0;
    bool awake_ = false;
};

}  // namespace rumore
