#pragma once

#include "core/sounds/sound.h"

namespace rumore {

/// The memory that `prepare_sound` adds to the sound's own.
std::size_t bytes_to_prepare(const Sound& sound, SoundUse use);

/// Derives the tables for a use, which may be slow. Any thread but the audio thread may call it.
std::unique_ptr<PreparedSound> prepare_sound(std::shared_ptr<const Sound> sound, SoundUse use);

}  // namespace rumore
