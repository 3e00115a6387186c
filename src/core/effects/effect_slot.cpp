#include "core/effects/effect_slot.h"

namespace rumore {

constexpr float kInaudibleTail = 1e-5F;

bool EffectSlot::mix_in(const PartControls& controls, StereoRow& audio) {
    if (!awake_ && !mix_.on(controls.settings)) {
        tick_after_off_ = controls.tick.number + 1;
        return true;
    }
    if (effect_->mixes_dry()) return replace(controls, audio);
    const float mix = mix_.wet(controls);
    const bool silent = is_silent(audio);
    if (!awake_) {
        if (silent) return true;
        awake_ = true;
        // Coming on in mid-sound it fades its input in, or it would echo the step with which that begins.
        const bool mid_sound = tick_after_off_ == controls.tick.number && !mix_.always_wet();
        last_mix_ = mid_sound ? 0 : mix;
        input_.move_to(mid_sound ? 0 : 1, 0);
        input_.move_to(1, ticks_in(kGlideSeconds, controls.tick.rate));
    }

    StereoRow input = audio;
    input_.apply(input);
    StereoRow wet;
    effect_->render(controls, input, wet);
    if (!(energy_of(wet) < kRunaway * kRunaway)) {
        scale(audio, mix_.dry(controls.settings, last_mix_), mix_.dry(controls.settings, mix));
        sleep();
        return false;
    }
    quiet_frames_ = silent && peak_of(wet) < kInaudibleTail ? quiet_frames_ + kTick : 0;
    tail_.apply(wet);
    scale(audio, mix_.dry(controls.settings, last_mix_), mix_.dry(controls.settings, mix));
    add_scaled(audio, wet, last_mix_, mix);
    last_mix_ = mix;

    if (quiet_frames_ > effect_->tail_frames() || tail_.closed() || !mix_.on(controls.settings)) sleep();
    return true;
}

/// For an effect that mixes for itself. Its output is a little late, so it is faded in and out against the input.
bool EffectSlot::replace(const PartControls& controls, StereoRow& audio) {
    const bool silent = is_silent(audio);
    if (!awake_) {
        if (silent) return true;
        awake_ = true;
        input_.move_to(tick_after_off_ == controls.tick.number ? 0 : 1, 0);
    }
    const bool on = mix_.on(controls.settings);
    if (on == input_.closing()) input_.move_to(on ? 1 : 0, ticks_in(kGlideSeconds, controls.tick.rate));

    StereoRow wet;
    effect_->render(controls, audio, wet);
    const float wet_peak = peak_of(wet);
    if (!(wet_peak < kRunaway)) {
        sleep();
        return false;
    }
    const float from = input_.value();
    input_.apply(wet);
    scale(audio, 1 - from, 1 - input_.value());
    add(audio, wet);
    if (input_.closed()) tick_after_off_ = controls.tick.number + 1;
    if (input_.closed() || (silent && wet_peak < kInaudibleTail)) sleep();
    return true;
}

void EffectSlot::sleep() {
    effect_->clear();
    tail_.move_to(1, 0);
    quiet_frames_ = 0;
    awake_ = false;
}

}  // namespace rumore
