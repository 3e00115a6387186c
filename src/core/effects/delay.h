#pragma once

#include <vector>

#include "core/effects/effect.h"

namespace rumore {

/// A stereo echo. A slowly moving time bends the pitch, as tape would; a leap fades from one time to the other.
class Delay final : public Effect {
public:
    explicit Delay(float rate);

    void render(const PartControls& controls, const StereoRow& dry, StereoRow& wet) override;
    void clear() override;
    [[nodiscard]] int memory() const override { return static_cast<int>(std::max(delay_, old_delay_)) + 2 * kTick; }

private:
    struct Frame {
        float left = 0;
        float right = 0;
    };

    [[nodiscard]] double wanted_delay(const PartControls& controls) const;
    [[nodiscard]] Frame read(double delay) const;

    Scope scope_{"delay"};
    Knob time_ = scope_("time"), sync_ = scope_("sync"), feedback_ = scope_("feedback"), damping_ = scope_("damping"),
         pingpong_ = scope_("pingpong");
    std::vector<Frame> line_;
    int head_ = 0;
    int filled_ = 0;  ///< Anything older reads as silence, so that clearing takes no time.
    double delay_ = 0;
    double old_delay_ = 0;
    float old_share_ = 0;
    float last_feedback_ = 0;
    Frame damped_;
};

}  // namespace rumore
