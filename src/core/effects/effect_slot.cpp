#include "core/effects/effect_slot.h"

namespace rumore {

bool EffectSlot::process(const PartControls& controls, StereoRow& audio) {
    constexpr float kInaudible = 1e-5F;
    if (!effect_ || (!mix_.on(controls.settings) && !awake_)) {
        tick_after_off_ = controls.tick.number + 1;
        return true;
    }
    const float mix = mix_.wet(controls);
    const float dry_peak = peak_of(audio);
    if (!awake_) {
        if (dry_peak == 0) return true;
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
    const float wet_peak = peak_of(wet);
    if (!(wet_peak < kRunaway)) {
        scale(audio, mix_.dry(controls.settings, last_mix_), mix_.dry(controls.settings, mix));
        sleep();
        return false;
    }
    tail_.apply(wet);
    scale(wet, last_mix_, mix);
    scale(audio, mix_.dry(controls.settings, last_mix_), mix_.dry(controls.settings, mix));
    add(audio, wet);
    last_mix_ = mix;

    quiet_frames_ = dry_peak == 0 && wet_peak < kInaudible ? quiet_frames_ + kTick : 0;
    if (quiet_frames_ > effect_->tail_frames() || tail_.closed() || !mix_.on(controls.settings)) sleep();
    return true;
}

void EffectSlot::sleep() {
    effect_->clear();
    tail_.move_to(1, 0);
    quiet_frames_ = 0;
    awake_ = false;
}

}  // namespace rumore
