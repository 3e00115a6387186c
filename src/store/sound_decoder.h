#pragma once

#include <atomic>
#include <optional>

#include "core/sounds/mixdown.h"
#include "core/sounds/sound.h"
#include "store/sound_chunks.h"

namespace rumore {

/// A sound, and what was wrong with its file but could be mended.
struct DecodedSound {
    Sound sound;
    std::vector<std::string> warnings;
};

/// Turns a file into a Sound. Its calls throw an Error that names the cause, but not the file.
class SoundDecoder {
public:
    static constexpr int kLongestSeconds = 600;
    /// Recordings are converted to this rate. Cycles and wavetables keep their frames.
    static constexpr int kRate = 48000;

    /// Reads only the header, so a file that is too long is refused at once. A `recording` is one at any length.
    explicit SoundDecoder(SoundBytes bytes, bool recording = false);

    /// True if decoding may take long enough for a player to notice.
    [[nodiscard]] bool slow() const;
    [[nodiscard]] bool length_known() const { return frames_.has_value(); }
    /// The memory that the sound will take, at most. If the header does not tell, this goes through the file.
    std::size_t bytes_needed();
    DecodedSound decode();

    /// If this turns true, the work is given up.
    const std::atomic<bool>* cancelled = nullptr;

private:
    std::uint64_t frames();
    void check_length(std::uint64_t frames) const;
    [[nodiscard]] bool is_recording(std::uint64_t frames) const;
    DecodedSound decode(Mixdown& mixdown);

    SoundBytes bytes_;
    SoundLayout layout_;
    bool recording_;
    int rate_ = 0;
    std::size_t channels_ = 0;
    std::optional<std::uint64_t> frames_;
};

/// "wavetable of 16 cycles of 2048 frames", "recording of 1.5 s"
std::string describe_sound(const Sound& sound);

/// Checks that these bytes can be loaded, without decoding them all. Throws an Error that names the cause.
void check_sound_bytes(const SoundBytes& bytes);

}  // namespace rumore
