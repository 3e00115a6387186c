#pragma once

#include "core/dsp/tick.h"

namespace rumore {

/// A gain that moves to each new value in a straight line.
class Gain {
public:
    /// With no ticks it jumps.
    void move_to(float target, int ticks) {
        target_ = target;
        ticks_left_ = ticks;
        if (ticks == 0) value_ = target;
    }

    void apply(Row& row) {
        const float from = value_;
        scale(row, from, advance());
    }

    void apply(StereoRow& audio) {
        const float from = value_;
        scale(audio, from, advance());
    }

    [[nodiscard]] bool closing() const { return target_ == 0; }
    [[nodiscard]] bool closed() const { return closing() && value_ == 0; }

    /// Moves on by a tick, and returns the new value.
    float advance() {
        if (ticks_left_ > 0) value_ = std::lerp(value_, target_, 1 / static_cast<float>(ticks_left_--));
        return value_;
    }

private:
    float value_ = 1;
    float target_ = 1;
    int ticks_left_ = 0;
};

}  // namespace rumore
