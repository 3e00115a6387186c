#include "core/sources/pulsar/sound_levels.h"

#include <algorithm>
#include <cmath>

#include "core/sources/pulsar/filter_kernels.h"

namespace rumore::pulsar {
namespace {

/// A single cycle is repeated so many times on either side, so that the filters see it join itself.
constexpr std::size_t kGuardCycles = 4;

std::size_t first_level_size(const Sound& sound) {
    return sound.samples.size() * (sound.kind == Sound::Kind::Cycle ? 2 * kGuardCycles + 1 : 1);
}

std::vector<float> next_level(std::span<const float> fine) {
    const auto& weights = FilterKernels::get().half_band;
    const auto at = [&](std::size_t index) { return index < fine.size() ? fine[index] : 0; };
    std::vector<float> coarse((fine.size() + 1) / 2);
    for (std::size_t index = 0; index < coarse.size(); ++index) {
        const std::size_t centre = 2 * index;
        float sum = 0.5F * fine[centre];
        // An index below 0 wraps round, and so is out of range too.
        for (std::size_t tap = 0; tap < weights.size(); ++tap)
            sum += weights[tap] * (at(centre - 2 * tap - 1) + at(centre + 2 * tap + 1));
        coarse[index] = sum;
    }
    return coarse;
}

}  // namespace

SoundLevels::SoundLevels(const Sound& sound) : sound_(sound) {
    if (sound.kind == Sound::Kind::Cycle) {
        std::vector<float>& repeated = storage_.emplace_back(first_level_size(sound));
        for (std::size_t index = 0; index < repeated.size(); ++index)
            repeated[index] = sound.samples[index % sound.samples.size()];
        levels_.emplace_back(repeated);
    } else {
        levels_.emplace_back(sound.samples);
    }
    for (std::size_t cycle = sound.cycle_length; cycle > 1; cycle /= 2)
        levels_.emplace_back(storage_.emplace_back(next_level(levels_.back())));
}

std::array<SoundLevels::Slice, 2> SoundLevels::slices_at(float position) const {
    const auto cycle = static_cast<std::uint32_t>(sound_.cycle_length);
    if (sound_.kind == Sound::Kind::Cycle) return {{{static_cast<std::uint32_t>(kGuardCycles) * cycle, 1}}};
    const double start = position * static_cast<double>(sound_.samples.size() - cycle);
    if (sound_.kind == Sound::Kind::Recording) return {{{static_cast<std::uint32_t>(std::lround(start)), 1}}};
    const auto before = static_cast<std::uint32_t>(start / cycle);
    const auto share = static_cast<float>(start / cycle - before);
    return {{{before * cycle, 1 - share}, {(before + 1) * cycle, share}}};
}

const SoundDerivation kSoundLevels{.bytes =
                                       [](const Sound& sound) {
                                           return first_level_size(sound) * (sound.kind == Sound::Kind::Cycle ? 2 : 1) *
                                                  sizeof(float);
                                       },
                                   .make = [](const Sound& sound) -> std::unique_ptr<const SoundTables> {
                                       return std::make_unique<SoundLevels>(sound);
                                   }};

}  // namespace rumore::pulsar
