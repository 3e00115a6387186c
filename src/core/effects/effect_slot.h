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

    [[nodiscard]] bool empty() const { return !effect_; }

    /// Takes an effect, which an empty slot needs before anything else. If it is first asked for `next_tick`, it has
    /// come on in mid-sound.
    void adopt(std::unique_ptr<Effect>& effect, std::uint64_t next_tick = 0) {
        effect_.swap(effect);
        mixes_dry_ = effect_->mixes_dry();
        tick_after_off_ = next_tick;
    }

    /// Returns false if the effect went non-finite, and was reset.
    bool process(const PartControls& controls, StereoRow& audio);

    /// Fades the tail out.
    void fade_tail(float rate) {
        if (awake_) tail_.move_to(0, ticks_in(kGlideSeconds, rate));
    }

    [[nodiscard]] bool awake() const { return awake_; }

private:
    bool mix_in(const PartControls& controls, StereoRow& audio);
    bool replace(const PartControls& controls, StereoRow& audio);
    void sleep();
    [[nodiscard]] float dry(float mix) const { return keeps_dry_ ? 1 : 1 - mix; }

    std::unique_ptr<Effect> effect_;
    EffectMix mix_;
    Gain input_;
    Gain tail_;
    std::uint64_t tick_after_off_ = 0;
    float last_mix_ = 0;
    int quiet_frames_ = 0;
    bool awake_ = false;
    bool mixes_dry_ = false;
    bool on_ = false;  ///< These two are as of `edits_`.
    bool keeps_dry_ = false;
    std::uint64_t edits_ = 0;
    EffectDeclicker declicker_;  ///< Last, since it is large and the rest is read in every tick.
};

}  // namespace rumore
