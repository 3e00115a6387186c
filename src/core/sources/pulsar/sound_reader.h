// Reads one cycle of a sound's mipmap, at a different position in each lane.
#pragma once

#include "core/dsp/lanes.h"
#include "core/dsp/sinc.h"
#include "core/sources/pulsar/sound_levels.h"
#include "core/sources/pulsar/table_reader.h"

RUMORE_KERNEL_BEGIN

/// The sound from the start of a cycle on, and before and after it. It reads the level that fills at most a third of
/// the band, which leaves room to multiply it. The levels are not oversampled, so it interpolates with a sinc.
class SoundReader {
public:
    SoundReader(const pulsar::SoundLevels& sound, std::uint32_t start, float cycle_frames) {
        int level = 0;
        for (cycle_ = sound.cycle_length(); cycle_ > 0.6F * cycle_frames && level + 1 < sound.levels(); cycle_ /= 2)
            ++level;
        samples_ = sound.level(level);
        first_ = static_cast<int>(start >> level) - kSincDelay;
        offset_ = static_cast<float>(start % (1U << level)) / static_cast<float>(1U << level);
    }

    HWY_INLINE Vec operator()(Vec turns) const {
        const Vec position = turns * cycle_ + offset_;
        const Vec whole = floor(position);
        const Vec phase = min((position - whole) * float{kSincPhases}, kSincPhases - 0.001F);
        const Bits index = to_int(whole);
        const Bits row = to_int(phase);
        const Vec between = phase - to_float(row);
        Square products;
        for (int lane = 0; lane < kLanes; ++lane) {
            Taps padded;
            const float* const taps = taps_from(first_ + static_cast<int>(index[lane]), padded);
            const Taps* const weights = &sinc_[row[lane]];
            products[lane] = 0.0F;
            for (int tap = 0; tap < kSincTaps; tap += kLanes)
                products[lane] += load(taps + tap) * mix(load(&weights[0][tap]), load(&weights[1][tap]), between[lane]);
        }
        return sum_each(products.data());
    }

private:
    using Taps = std::array<float, kSincTaps>;

    /// Beyond its ends the sound is silent.
    HWY_INLINE const float* taps_from(int first, Taps& padded) const {
        const auto size = std::ssize(samples_);
        if (first >= 0 && first + kSincTaps <= size) [[likely]]
            return &samples_[first];
        for (int tap = 0; tap < kSincTaps; ++tap)
            padded[tap] = first + tap >= 0 && first + tap < size ? samples_[first + tap] : 0;
        return padded.data();
    }

    const SincTable& sinc_ = sinc_tables().pulse;
    std::span<const float> samples_;
    float cycle_;  ///< In samples of this level, like the next two.
    int first_;
    float offset_;
};

/// The cycle alone, between two band-limited edges. It is read as the table of a built-in wave is.
class SoundCycle {
public:
    SoundCycle(const pulsar::SoundLevels& sound, std::uint32_t start, float cycle_frames)
        : sound_(sound, start, cycle_frames),
          gate_(pulsar::WaveTables::get().of(pulsar::Wave::Pulse, kGateLevel)),
          gate_turns_(cycle_frames / kGateFrames),
          ringing_(kStretch * pulsar::WaveTable::kRingingFrames / cycle_frames) {}

    [[nodiscard]] HWY_INLINE float ringing() const { return ringing_; }

    [[nodiscard]] HWY_INLINE Vec read(Vec turns) const {
        const Vec sound = sound_(turns);
        if (!any(min(turns, 1.0F - turns) < ringing_)) return sound;
        return sound * (edge(turns) - edge(turns - 1.0F));
    }

private:
    // Any gate that is long enough to settle will do. Stretched, it fills a quarter of the band.
    static constexpr int kGateOctaves = 6;
    static constexpr int kGateLevel = kGateOctaves * pulsar::WaveTable::kLevelsPerOctave;
    static constexpr float kStretch = 2;
    static constexpr float kGateFrames = kStretch * (pulsar::WaveTables::kLongest >> kGateOctaves);

    /// A step from 0 to 1: the first half of the gate.
    [[nodiscard]] HWY_INLINE Vec edge(Vec turns) const { return gate_(min(turns * gate_turns_, 0.5F)); }

    SoundReader sound_;
    TableReader gate_;
    float gate_turns_;
    float ringing_;
};

RUMORE_KERNEL_END
