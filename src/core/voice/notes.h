// What the player does to a group of voices, with a voice in each lane.
#pragma once

#include "core/dsp/maths.h"
#include "core/voice/expression.h"

RUMORE_KERNEL_BEGIN

/// An Expression in each lane. It follows the player smoothly, since controllers move in steps.
class ExpressionLanes {
public:
    Vec operator[](Expression::Kind kind) const { return now_[kind]; }

    void jump(int lane, const Expression& expression) {
        for (int kind = 0; kind < Expression::Count; ++kind) {
            wanted_[kind].set(lane, expression.values[kind]);
            now_[kind].set(lane, expression.values[kind]);
        }
    }

    void move(int lane, const Expression& expression) {
        for (int kind = 0; kind < Expression::Count; ++kind) wanted_[kind].set(lane, expression.values[kind]);
        moving_ = true;
    }

    /// Returns true if it has further to go.
    bool advance(float rate) {
        if (!moving_) return false;
        constexpr float kSeconds = 0.004F;
        const float share = kTick / (kTick + kSeconds * rate);
        moving_ = false;
        for (int kind = 0; kind < Expression::Count; ++kind) {
            const Mask far = abs(wanted_[kind] - now_[kind]) > 1e-4F;
            now_[kind] = select(far, mix(now_[kind], wanted_[kind], share), wanted_[kind]);
            moving_ |= any(far);
        }
        return moving_;
    }

private:
    std::array<Vec, Expression::Count> wanted_;
    std::array<Vec, Expression::Count> now_;
    bool moving_;
};

struct Notes {
    LaneSet active;
    LaneSet fresh;   ///< Start in this tick.
    LaneSet struck;  ///< Start, or start their envelopes again, in this tick.
    LaneSet up;      ///< Are released, now or earlier.
    LaneSet fading;
    bool slept;    ///< None was active in the last tick.
    bool stirred;  ///< Something here has changed since the group was last rendered.
    Vec onset;
    Vec lifted_at;
    Bits seed;
    Vec pitch;       ///< Where the glide ends.
    Vec glide_span;  ///< Where it began, from there.
    Vec glide_left;  ///< 1 to 0.
    ExpressionLanes expression;

    [[nodiscard]] Vec gliding_pitch() const { return pitch + glide_span * glide_left; }

    /// The frames of this tick that count for each note: those since it was struck, or all.
    [[nodiscard]] Vec frames_played() const { return float{kTick} - only(mask_of(struck), onset); }
};

RUMORE_KERNEL_END
