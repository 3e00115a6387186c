#pragma once

#include "session/rack.h"
#include "session/sound_cache.h"

namespace rumore {

/// Gives the engine the sounds that its patches name, and gives them again when their files change.
/// It is for the control thread, and leaves the disk and the decoding to the host's workers.
class SoundLoader {
public:
    SoundLoader(Host& host, Rack& rack, const Library& library, std::size_t budget)
        : host_(host), rack_(rack), library_(library), cache_(budget) {}

    /// Call before the engine is given its patches.
    void attach(Synth* synth);

    /// Call a few times a second.
    void poll();

    /// Gives up the files that are being decoded, so that the program can end.
    void stop();

    /// One line of JSON: the memory, and each sound's state.
    [[nodiscard]] std::string status() const;

private:
    struct Entry {
        std::weak_ptr<const PreparedSound> sound;
        std::uint64_t stamp = 0;  ///< Of the file at the last load, or 0 if there was none.
        std::uint64_t seen = 0;   ///< The same at the last poll.
        std::size_t needed = 0;   ///< The memory that it was refused.
        std::string problem;
        std::shared_ptr<std::atomic<bool>> loading;  ///< While it loads. Setting it gives the load up.
    };

    /// What a worker made of a name.
    struct Outcome {
        std::shared_ptr<const PreparedSound> sound;
        std::vector<std::string> warnings;
        std::string problem;
        std::uint64_t stamp = 0;
        std::size_t needed = 0;
        bool slow = false;  ///< It was left for the worker that takes long files.
    };

    void supply(const SoundKey& key);
    void start(const SoundKey& key, Host::Pace pace);
    Outcome read(const SoundKey& key, Host::Pace pace, std::size_t credit, const std::atomic<bool>& cancelled);
    void finish(const SoundKey& key, const Outcome& outcome);
    void compare(const SoundKey& key, std::uint64_t stamp);
    [[nodiscard]] static std::size_t bytes_of(const SoundKey& key, const Entry& entry);

    Host& host_;
    Rack& rack_;
    const Library& library_;
    SoundCache cache_;
    SoundShelf* shelf_ = nullptr;
    std::map<SoundKey, Entry> entries_;
    double next_poll_ = 0;
};

}  // namespace rumore
