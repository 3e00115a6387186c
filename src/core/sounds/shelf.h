#pragma once

#include <chrono>
#include <functional>

#include "core/sounds/slot.h"

namespace rumore {

struct SoundKey {
    std::string name;
    SoundUse use = SoundUse::Grains;

    auto operator<=>(const SoundKey&) const = default;
};

/// The sounds that one engine's patches name. It is for the control thread.
class SoundShelf {
public:
    /// `buffers` counts the audio thread's finished calls. It holds no sound from one to the next.
    explicit SoundShelf(const std::atomic<std::uint64_t>& buffers) : buffers_(buffers) { empty_->named = false; }

    /// Is told when a patch names a sound that the shelf lacks, and answers with `put`, at once or later.
    std::function<void(const SoundKey&)> loader;

    /// The slot for one of kSoundParameters, and those for a whole patch.
    std::shared_ptr<SoundSlot> slot_for(std::size_t parameter, const std::string& name);
    SoundSlots slots_for(const SoundNames& names);

    /// Keeps `token` until the loader has answered for these slots, so that a load's first notes have their sounds.
    /// It lets go after half a second, since the part's other messages wait too.
    void hold(const SoundSlots& slots, const std::shared_ptr<void>& token);

    /// Null means that the sound is missing. It does nothing if no patch names it any more.
    void put(const SoundKey& key, std::shared_ptr<const PreparedSound> sound);

    /// What the patches that are loaded, or still sounding, name.
    [[nodiscard]] std::vector<SoundKey> keys() const;

    /// Frees what is no longer used.
    void maintain();

private:
    using Clock = std::chrono::steady_clock;

    struct Entry {
        std::shared_ptr<SoundSlot> slot = std::make_shared<SoundSlot>();
        std::optional<Clock::time_point> awaited_until;
        std::vector<std::shared_ptr<void>> tokens;
    };

    struct Replaced {
        std::shared_ptr<const PreparedSound> sound;
        std::uint64_t buffer;  ///< The one in which the audio thread may still be reading it.
    };

    const std::atomic<std::uint64_t>& buffers_;
    std::shared_ptr<SoundSlot> empty_ = std::make_shared<SoundSlot>();
    std::shared_ptr<SoundSlot> input_;
    std::map<SoundKey, Entry> entries_;
    std::vector<Replaced> replaced_;
};

}  // namespace rumore
