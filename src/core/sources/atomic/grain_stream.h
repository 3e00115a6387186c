#pragma once

#include <optional>
#include <span>

#include "core/sources/atomic/controls.h"
#include "core/sources/atomic/grain_leveller.h"
#include "core/sources/atomic/grain_memory.h"

RUMORE_KERNEL_BEGIN

/// What grains are cut from. It repeats at its end.
struct GrainMaterial {
    std::span<const float> samples;
    float rate;
    bool seamless;                        ///< A single cycle, whose end leads into its start.
    std::optional<std::size_t> live_end;  ///< For the input: the place after its newest sample.
};

/// One voice's grains. They all have the voice's pitch, so they are summed sample for sample at the sound's own rate,
/// and only the sum is resampled. That makes a grain cheap and leaves time for a long kernel.
class GrainStream {
public:
    explicit GrainStream(atomic::GrainMemory& memory)
        : memory_(&memory), pages_(memory.pages), history_(memory.histories) {}

    /// Call first in each tick. `speed` is in samples a frame. Returns false if there is no room for the voice.
    bool begin(double speed);
    /// Adds a grain that reads the sample at `place` when its centre comes. Returns false if there is no room.
    bool add(float centre, float sigma, std::array<float, 2> gains, double place, const GrainMaterial& material);
    /// `load` is for the GrainLeveller.
    void render(const GrainMaterial& material, float rate, float load, int sides, int lane, AtomicRows& rows);
    void release();

private:
    /// The samples that are summed in this tick, and their times in it.
    struct Run {
        int count;
        float first_frame;
        float frames_a_sample;
    };

    atomic::Grain& grain(int index) {
        return pages_[index / atomic::GrainPage::kSize].grains[index % atomic::GrainPage::kSize];
    }
    /// If `Measured`, these return the energy of what they add, with each grain taken alone.
    template <int Sides, bool Measured>
    float sum_grains(const GrainMaterial& material);
    template <int Sides, bool Measured>
    Vec add_to_sum(const atomic::Grain& grain, std::span<const float> samples);
    void remove_dc(Row& audio, float rate, int side);
    const float* unwrap(std::span<const float> samples, std::size_t position, int count);

    atomic::GrainMemory* memory_;
    PageList<atomic::GrainPage, atomic::GrainMemory::kMostInVoice / atomic::GrainPage::kSize> pages_;
    PageList<atomic::GrainHistory, 1> history_;
    int grains_ = 0;
    int sides_ = 1;
    int summed_ = 0;  ///< Samples in the history. The next two are places in it.
    double read_ = 0;
    double horizon_ = 0;  ///< The sum runs ahead of the output to here, as far as the kernel reaches.
    double speed_ = 1;
    Run run_{};
    std::array<float, 2> means_{};
    atomic::GrainLeveller leveller_;
};

RUMORE_KERNEL_END
