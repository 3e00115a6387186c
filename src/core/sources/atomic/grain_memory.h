// What the grains of all parts share. It exists only while some patch has an atomic source.
#pragma once

#include "core/dsp/pool.h"
#include "core/dsp/tick.h"

namespace rumore::atomic {

/// A stretch of a sound under the window exp(−(age / sigma)²).
struct Grain {
    float age;  ///< Frames from its centre to the start of the tick, so at first negative.
    float inverse_sigma;
    std::array<float, 2> gains;
    std::uint32_t position;  ///< The sample of the sound that it reads next.
};

struct GrainPage {
    static constexpr int kSize = 128;
    std::array<Grain, kSize> grains;
};

/// A windowed sinc, tabulated between frames.
class GrainKernel {
public:
    static constexpr int kReach = 16;
    static constexpr int kTaps = 2 * kReach;
    static constexpr int kPhases = 64;
    static constexpr int kStride = kTaps + kTick;

    GrainKernel();

    /// Tap i lies i − (kReach − 1) − phase / kPhases from the centre. There are kTick zeros on either side of a row.
    [[nodiscard]] const float* row(int phase) const { return &taps_[kTick + phase * kStride]; }

private:
    alignas(64) std::array<float, kTick + (kPhases + 1) * kStride> taps_{};
};

/// The most samples of a sound that go by in a frame: five octaves up, if the rates are the same.
inline constexpr int kFastestGrain = 32;
/// The samples of a voice's sum that the kernel may still need after a tick, and those that it may need in one.
inline constexpr int kGrainHistory = GrainKernel::kTaps * kFastestGrain + 16;
inline constexpr int kGrainScratch = kGrainHistory + kTick * kFastestGrain + 32;

struct GrainHistory {
    std::array<std::array<float, kGrainHistory>, 2> sides;
};

struct GrainMemory {
    static constexpr int kCapacity = 16384;
    static constexpr int kMostInVoice = 8192;

    /// Each of `slots` voices can leave a page part empty.
    explicit GrainMemory(int slots)
        : pages(static_cast<std::size_t>(kCapacity / GrainPage::kSize + slots)),
          histories(static_cast<std::size_t>(slots)) {}

    GrainKernel kernel;
    alignas(64) std::array<std::array<float, kGrainScratch>, 2> sums{};  ///< For the voice being rendered.
    std::array<float, kGrainScratch> unwrapped{};                        ///< For a grain that crosses the sound's end.
    Pool<GrainPage> pages;
    Pool<GrainHistory> histories;
    int users = 0;  ///< Voices that are making grains.
};

}  // namespace rumore::atomic
