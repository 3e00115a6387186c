#include "core/engine/prepare_sound.h"

#include "core/sources/sound_derivations.h"

namespace rumore {

std::size_t bytes_to_prepare(const Sound& sound, SoundUse use) {
    const SoundDerivation* const derivation = derivation_for(use);
    return derivation == nullptr ? 0 : derivation->bytes(sound);
}

std::unique_ptr<PreparedSound> prepare_sound(std::shared_ptr<const Sound> sound, SoundUse use) {
    auto prepared = std::make_unique<PreparedSound>();
    if (const SoundDerivation* const derivation = derivation_for(use)) prepared->tables = derivation->make(*sound);
    prepared->sound = std::move(sound);
    return prepared;
}

}  // namespace rumore
