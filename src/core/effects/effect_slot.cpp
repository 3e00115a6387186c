#include "core/effects/effect_slot.h"

#include <utility>

namespace rumore {

namespace {

constexpr float kInaudibleTail = 1e-5F;

bool ran_away(const StereoRow& audio) { return !(energy_of(audio) < kRunaway * kRunaway); }

void blend(StereoRow& audio, float kept, const StereoRow& other, float added) {
    for (int frame = 0; frame < kTick; frame += 4) {
        store_quad(&audio.left[frame], kept * load_quad(&audio.left[frame]) + added * load_quad(&other.left[frame]));
        store_quad(&audio.right[frame], kept * load_quad(&audio.right[frame]) + added * load_quad(&other.right[frame]));
    }
}

}  // namespace

bool EffectSlot::process(const PartControls& controls, StereoRow& audio) {
    const Settings& settings = controls.settings;
    if (std::exchange(edits_, settings.edits) != settings.edits) {
        on_ = mix_.on(settings);
        keeps_dry_ = mix_.keeps_dry(settings);
    }
    if (!awake_ && !on_) {
        tick_after_off_ = controls.tick.number + 1;
        return true;
    }
    const bool healthy = mixes_dry_ ? replace(controls, audio) : mix_in(controls, audio);
    if (awake_) declicker_.process(controls, audio);
    return healthy;
}

bool EffectSlot::mix_in(const PartControls& controls, StereoRow& audio) {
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

    StereoRow wet;
    if (input_.value() == 1) {
        effect_->render(controls, audio, wet);
    } else {
        StereoRow input = audio;
        input_.apply(input);
        effect_->render(controls, input, wet);
    }
    if (ran_away(wet)) {
        scale(audio, dry(last_mix_), dry(mix));
        sleep();
        return false;
    }
    quiet_frames_ = silent && peak_of(wet) < kInaudibleTail ? quiet_frames_ + kTick : 0;
    tail_.apply(wet);
    if (mix == last_mix_) {
        blend(audio, dry(mix), wet, mix);
    } else {
        scale(audio, dry(last_mix_), dry(mix));
        add_scaled(audio, wet, last_mix_, mix);
    }
    last_mix_ = mix;

    if ((silent && quiet_frames_ > effect_->tail_frames()) || tail_.closed() || !on_) sleep();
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
    if (on_ == input_.closing()) input_.move_to(on_ ? 1 : 0, ticks_in(kGlideSeconds, controls.tick.rate));

    StereoRow wet;
    effect_->render(controls, audio, wet);
    if (ran_away(wet)) {
        sleep();
        return false;
    }
    const bool ended = silent && peak_of(wet) < kInaudibleTail;
    const float from = input_.value();
    input_.apply(wet);
    scale(audio, 1 - from, 1 - input_.value());
    add(audio, wet);
    if (input_.closed()) tick_after_off_ = controls.tick.number + 1;
    if (input_.closed() || ended) sleep();
    return true;
}

void EffectSlot::sleep() {
    effect_->clear();
    tail_.move_to(1, 0);
    quiet_frames_ = 0;
    awake_ = false;
}

}  // namespace rumore
