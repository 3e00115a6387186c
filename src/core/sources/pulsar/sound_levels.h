// What pulsarets derive from a sound, off the audio thread, and where in it they are taken.
#pragma once

#include <span>
#include <vector>

#include "core/sounds/sound.h"

namespace rumore::pulsar {

/// A mipmap of a whole sound, in octaves: each level has every second sample of the last, after a low-pass. One
/// serves every position, so it takes only as much memory again as the sound.
class SoundLevels final : public SoundTables {
public:
    /// The cycle that starts at a sample, and how much of it is heard.
    struct Slice {
        std::uint32_t start = 0;
        float share = 0;
    };

    explicit SoundLevels(const Sound& sound);

    /// Between two cycles of a wavetable a pulsaret has a share of each. Otherwise the second share is 0.
    [[nodiscard]] std::array<Slice, 2> slices_at(float position) const;

    [[nodiscard]] float cycle_length() const { return static_cast<float>(sound_.cycle_length); }
    /// How many cycles lie between position 0 and position 1.
    [[nodiscard]] float travel() const { return static_cast<float>(sound_.samples.size()) / cycle_length() - 1; }

    [[nodiscard]] int levels() const { return static_cast<int>(levels_.size()); }
    [[nodiscard]] std::span<const float> level(int index) const { return levels_[static_cast<std::size_t>(index)]; }

private:
    const Sound& sound_;
    std::vector<std::span<const float>> levels_;
    std::vector<std::vector<float>> storage_;
};

extern const SoundDerivation kSoundLevels;

/// The sounds of one train, for one tick. Each is null if it is missing.
struct TrainSounds {
    const SoundLevels* wave = nullptr;
    const SoundLevels* envelope = nullptr;
    std::uint64_t identity = 0;  ///< Differs when either sound does.
};

}  // namespace rumore::pulsar
