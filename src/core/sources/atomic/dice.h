#pragma once

#include "core/sources/atomic/chance.h"
#include "core/sources/atomic/controls.h"

RUMORE_KERNEL_BEGIN

/// A new value each frame, with voices in lanes.
struct Dice {
    Bits throws;

    void render(const AtomicControls& controls, Mask fresh, Mask running, int sides, StereoBlock& audio) {
        const Bits before = select(fresh, Bits(0U), throws);
        const float level = kAtomicLevel * noise_scale(controls.rate);
        for (std::uint32_t frame = 0; frame < kTick; ++frame) {
            const Bits random = draw_trait(controls.seed, AtomTrait::Amplitude, before + frame);
            audio[0][frame] = level * standard_deviate(controls.distribution, random);
        }
        for (std::uint32_t frame = 0; sides == 2 && frame < kTick; ++frame) {
            const Bits random = draw_trait(controls.seed, AtomTrait::Pan, before + frame);
            const StereoGain pan = pan_gains(controls.width * bipolar(random));
            audio[1][frame] = audio[0][frame] * pan.right;
            audio[0][frame] *= pan.left;
        }
        throws = select(running, before + std::uint32_t{kTick}, before);
    }
};

RUMORE_KERNEL_END
