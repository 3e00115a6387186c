#include "session/sound_cache.h"

#include "core/engine/prepare_sound.h"

namespace rumore {
namespace {

/// Ties a reservation to the object that uses it.
template <class Object>
std::shared_ptr<const Object> charged(std::unique_ptr<Object> object, std::shared_ptr<void> reservation) {
    // A deleter lasts as long as the weak pointers do, so it lets go by hand.
    return {object.release(), [reservation = std::move(reservation)](const Object* dying) mutable {
                std::default_delete<const Object>()(dying);
                reservation.reset();
            }};
}

double mebibytes(std::size_t bytes) { return static_cast<double>(bytes) / kMebibyte; }

}  // namespace

SoundCache::Loaded SoundCache::load(const SoundFile& file, SoundDecoder& decoder, SoundUse use, std::size_t credit) {
    Loaded loaded;
    std::shared_ptr<const Sound> sound;
    {
        const std::scoped_lock lock(mutex_);
        const auto expired = [](const auto& entry) { return entry.second.expired(); };
        std::erase_if(sounds_, expired);
        std::erase_if(prepared_, expired);
        loaded.prepared = prepared_[{file.stamp, use}].lock();
        sound = sounds_[file.stamp].lock();
    }
    if (loaded.prepared) return loaded;
    std::size_t decoded_bytes = 0;
    if (!sound) {
        decoded_bytes = decoder.bytes_needed();
        std::shared_ptr<void> reservation = reserve(decoded_bytes, 0, credit);
        DecodedSound decoded = decoder.decode();
        loaded.warnings = std::move(decoded.warnings);
        sound = charged(std::make_unique<Sound>(std::move(decoded.sound)), std::move(reservation));
    }
    std::shared_ptr<void> reservation = reserve(bytes_to_prepare(*sound, use), decoded_bytes, credit);
    loaded.prepared = charged(prepare_sound(sound, use), std::move(reservation));
    const std::scoped_lock lock(mutex_);
    sounds_[file.stamp] = sound;
    prepared_[{file.stamp, use}] = loaded.prepared;
    return loaded;
}

/// `held` is what this load has reserved already, and gives back if it fails.
std::shared_ptr<void> SoundCache::reserve(std::size_t bytes, std::size_t held, std::size_t credit) {
    const std::scoped_lock lock(mutex_);
    if (bytes > 0 && used() + bytes > budget_ + credit) {
        const std::size_t others = used() - std::min(held + credit, used());
        throw OverBudget(
            bytes + held,
            fmt::format("it needs {:.1f} MiB, and {:.1f} of the {:.0f} MiB for sounds are free; the "
                        "config's sound_memory sets that budget",
                        mebibytes(bytes + held), mebibytes(budget_ - std::min(others, budget_)), mebibytes(budget_)));
    }
    *used_ += bytes;
    return {used_.get(), [used = used_, bytes](void* /*same*/) { *used -= bytes; }};
}

}  // namespace rumore
