#pragma once

#include <span>
#include <vector>

#include "support/files.h"

struct sf_private_tag;

namespace rumore {

/// Writes 32-bit float .wav, 24-bit .flac, or .ogg, by the name's ending.
class SoundWriter {
public:
    /// The most stereo frames that a .wav can hold.
    static constexpr std::uint64_t kLongestWave = (UINT32_MAX - 4096) / 8;

    /// The descriptor stays the caller's. With `live`, the header is right after every write, so a cut-off file opens.
    SoundWriter(int descriptor, const Path& name, int rate, bool live, int channels = 2);
    ~SoundWriter();
    SoundWriter(const SoundWriter&) = delete;
    SoundWriter& operator=(const SoundWriter&) = delete;

    /// Throws an Error unless the ending is one of the three.
    static int format_of(const Path& name);

    void write(std::span<const float> interleaved);
    void close();

    [[nodiscard]] std::uint64_t room() const { return room_; }

private:
    Path name_;
    sf_private_tag* file_;
    std::size_t channels_;
    std::uint64_t room_;
};

/// Reads any sound file as mono at the wanted rate, with silence after its end.
class SoundReader {
public:
    SoundReader(const Path& path, int rate);
    ~SoundReader();
    SoundReader(const SoundReader&) = delete;
    SoundReader& operator=(const SoundReader&) = delete;

    void read(std::span<float> mono);

private:
    float source_frame(std::int64_t index);

    sf_private_tag* file_;
    int channels_;
    double step_;
    double position_ = 0;
    std::vector<float> window_;  ///< Mono, from frame `window_start_` of the file.
    std::int64_t window_start_ = 0;
};

}  // namespace rumore
