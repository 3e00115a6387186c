#pragma once

#include "core/dsp/tick.h"

namespace rumore {

inline float gain_of(float decibels) { return std::pow(10.0F, decibels / 20); }

/// The right channel's gain for a constant-power pan that is 1 in the centre. The left's is that of −pan.
inline float pan_gain(float pan) { return pan == 0 ? 1 : std::numbers::sqrt2_v<float> * std::sin((1 + pan) * kPi / 4); }

/// A gain that moves to each new value in a straight line.
class Gain {
public:
    /// With no ticks it jumps.
    void move_to(float target, int ticks) {
        target_ = target;
        ticks_left_ = ticks;
        if (ticks == 0) value_ = target;
    }

    /// Jumps to where it was going.
    void finish() { move_to(target_, 0); }

    void apply(Row& row) {
        const float from = value_;
        scale(row, from, advance());
    }

    void apply(StereoRow& audio) {
        const float from = value_;
        scale(audio, from, advance());
    }

    [[nodiscard]] float value() const { return value_; }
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
