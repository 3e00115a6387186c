// What each source derives from a sound before the audio thread sees it.
#pragma once

#include "core/sounds/sound.h"
#include "core/sources/pulsar/sound_levels.h"

namespace rumore {

/// Null if the use reads the samples as they are.
inline const SoundDerivation* derivation_for(SoundUse use) {
    switch (use) {
    case SoundUse::Pulsaret:
    case SoundUse::PulsaretEnvelope: return &pulsar::kSoundLevels;
    case SoundUse::Grains: break;
    }
    return nullptr;
}

}  // namespace rumore
