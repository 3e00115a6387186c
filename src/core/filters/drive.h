// The saturator at a filter's input: x / √(1 + (h·x)²) for a hardness h. To lessen aliasing it gives the curve's mean
// between one frame and the next, as in Parker, Zavalishin and Le Bivic, "Reducing the Aliasing of Nonlinear
// Waveshaping Using Continuous-Time Convolution".
#pragma once

#include "core/voice/mix.h"
#include "core/voice/voices.h"

RUMORE_KERNEL_BEGIN

class FilterDrive {
public:
    static Vec hardness_of(Vec drive) { return 8.0F * drive; }

    /// The gain after the filter that keeps a peak of 0.25 where it was.
    static Vec make_up(Vec hardness) { return sqrt(1.0F + square(0.25F * hardness)); }

    void process(const Voices& voices, Vec hardness, Mix& mix) {
        const Mask fresh = skipped_ticks_.fresh(voices);
        const Line squared = squared_.to(square(hardness), fresh);
        // The mean of two frames dulls the treble. Light drive puts it back, so that no drive is the same as a wire.
        const Line treble = treble_.to(0.5F / square(1.0F + square(hardness)), fresh);
        for (int channel = 0; channel < mix.channels; ++channel) {
            Block& block = mix.blocks[channel];
            const Vec before = select(channel < channels_ ? fresh : every_lane(), block[0], last_[channel]);
            last_[channel] = block.back();
            saturate(block, before, squared, treble);
        }
        channels_ = mix.channels;
    }

private:
    static void saturate(Block& block, Vec before, Line squared, Line treble) {
        Vec root_before = sqrt(1.0F + squared.value * square(before));
        for (Vec& frame : block) {
            const Vec x = frame;
            const Vec root = sqrt(1.0F + squared.next() * square(x));
            frame = (x + before) / (root + root_before) + treble.next() * (x - before);
            before = x;
            root_before = root;
        }
    }

    SkippedTickDetector skipped_ticks_;
    Ramp squared_;
    Ramp treble_;
    std::array<Vec, 2> last_;
    int channels_;
};

RUMORE_KERNEL_END
