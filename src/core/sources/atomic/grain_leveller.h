#pragma once

#include <cmath>
#include <utility>

#include "core/dsp/tick.h"

namespace rumore::atomic {

/// Grains that come a period apart add in phase if their sound has the note's harmonics, which no formula can know.
/// So this compares the power of their sum with the sum of their powers, and turns down what is over.
class GrainLeveller {
public:
    /// `apart` is the energy of the grains in this tick, each taken alone. `load` is the power that they were meant to
    /// have, as a share of their sound's. With a `load` of 0 the gain goes back to 1.
    void process(Row* sides, int count, float apart, float load, float rate) {
        constexpr float kMeasureSeconds = 0.15F;
        constexpr float kMoveSeconds = 0.005F;
        const bool fresh = std::exchange(fresh_, false);
        if (load == 0 && gain_ == 1) return;
        float together = 0;
        for (int side = 0; side < count; ++side) {
            for (const float sample : sides[side]) together += sample * sample;
        }
        const float kept = 1 - kTick / (kMeasureSeconds * rate);
        together_ = kept * together_ + together;
        apart_ = kept * apart_ + apart;
        const float wanted = apart_ > 0 && load * together_ > apart_ ? std::sqrt(apart_ / (load * together_)) : 1;
        if (fresh) gain_ = wanted;
        const float from = gain_;
        gain_ += (wanted - gain_) * kTick / (kTick + kMoveSeconds * rate);
        if (load == 0 && gain_ > 0.9999F) gain_ = 1;
        for (int side = 0; side < count; ++side) scale(sides[side], from, gain_);
    }

private:
    float together_ = 0;
    float apart_ = 0;
    float gain_ = 1;
    bool fresh_ = true;
};

}  // namespace rumore::atomic
