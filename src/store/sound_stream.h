#pragma once

#include <optional>
#include <span>

#include "store/sound_chunks.h"

struct sf_private_tag;

namespace rumore {

/// One pass of libsndfile through a file's frames.
class SoundStream {
public:
    /// Both must outlive this. Throws an Error that says why the bytes are not a sound.
    SoundStream(const SoundBytes& bytes, const SoundLayout& layout);
    ~SoundStream();
    SoundStream(const SoundStream&) = delete;
    SoundStream& operator=(const SoundStream&) = delete;

    [[nodiscard]] int rate() const { return rate_; }
    [[nodiscard]] std::size_t channels() const { return channels_; }
    /// What the header says. A stream that was cut off may not say.
    [[nodiscard]] std::optional<std::uint64_t> frames() const { return frames_; }
    /// An MP3's length may be a guess from the size of the file.
    [[nodiscard]] bool length_is_exact() const { return exact_; }

    /// Returns how many frames it has read; 0 at the end.
    std::size_t read(std::span<float> interleaved);

private:
    std::int64_t read_bytes(char* bytes, std::int64_t count);
    [[nodiscard]] std::int64_t size() const {
        return static_cast<std::int64_t>(layout_.header.size() + layout_.length);
    }

    const SoundBytes& bytes_;
    const SoundLayout& layout_;
    std::int64_t position_ = 0;
    sf_private_tag* file_ = nullptr;
    int rate_ = 0;
    std::size_t channels_ = 0;
    std::optional<std::uint64_t> frames_;
    bool exact_ = true;
};

}  // namespace rumore
