#pragma once

#include "core/sources/atomic/controls.h"
#include "core/sources/atomic/distributions.h"

RUMORE_KERNEL_BEGIN

/// White noise with a chosen distribution: a new random value each frame, with a voice in each lane.
struct Dice {
    Bits frame_count;

    void render(const AtomicControls& controls, Mask fresh, Mask running, int sides, StereoBlock& audio) {
        const Bits before = select(fresh, Bits(0U), frame_count);
        const float level = kAtomicLevel * noise_scale(controls.rate);
        for (std::uint32_t frame = 0; frame < kTick; ++frame) {
            const Bits random = draw_property(controls.seed, AtomProperty::Amplitude, before + frame);
            audio[0][frame] = level * standard_deviate(controls.distribution, random);
        }
        for (std::uint32_t frame = 0; sides == 2 && frame < kTick; ++frame) {
            const Bits random = draw_property(controls.seed, AtomProperty::Pan, before + frame);
            const StereoGain pan = pan_gains(controls.width * bipolar(random));
            audio[1][frame] = audio[0][frame] * pan.right;
            audio[0][frame] *= pan.left;
        }
        frame_count = select(running, before + std::uint32_t{kTick}, before);
    }
};

RUMORE_KERNEL_END
