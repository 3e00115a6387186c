// A patch's values on their way from the player to the voices: set, glided, then moved by the routes.
#pragma once

#include <vector>

#include "core/dsp/maths.h"
#include "core/modulation/routing.h"
#include "core/voice/expression.h"

RUMORE_KERNEL_BEGIN

/// One row of values serves every group in turn. Only the parameters that move are written again for each.
class Controls {
public:
    Controls(const std::vector<float>& values, int groups, float rate);

    [[nodiscard]] const Settings& settings() const { return settings_; }
    [[nodiscard]] const Vec* values() const { return values_.data(); }
    [[nodiscard]] const modulation::Routing& routing() const { return routing_; }
    [[nodiscard]] std::span<const ParameterIndex> gliding() const { return {gliding_.data(), gliding_count_}; }

    /// True in a tick in which a value was set, is gliding or has just arrived.
    [[nodiscard]] bool stirred() const { return stirred_; }

    void set(ParameterIndex index, float value, bool glide);

    /// Call with whatever a voice or the part is given. The routes from a controller cost nothing until it has left 0.
    void notice(const Expression& expression);

    void begin_tick();
    void end_tick();

    /// Writes a group's gliding values. `fresh` notes start where the glide ends.
    void glide(int group, Mask fresh);

    /// A group's value of a parameter, `offset` along its control from where it was set.
    [[nodiscard]] HWY_INLINE Vec modulated(int group, ParameterIndex index, Vec offset) const {
        const Vec position =
            ticks_left_[index] > 0 ? lane_positions_[glide_slot(group, index)] : Vec(positions_[index]);
        return value_at(index, position + offset);
    }

    /// Gives the group that is to be rendered its modulated value.
    HWY_INLINE void write(ParameterIndex index, Vec value) { values_[index] = value; }

private:
    /// A parameter's curve, in the form that a kernel wants.
    struct Scale {
        float min, max, octaves;
        Curve curve;
        bool whole;
        std::uint16_t glide_row;  ///< In `lane_positions_`, which has rows only for the parameters that can glide.
    };

    [[nodiscard]] std::size_t glide_slot(int group, ParameterIndex index) const {
        return scales_[index].glide_row * groups_ + group;
    }
    Vec& lane_position(int group, ParameterIndex index) { return lane_positions_[glide_slot(group, index)]; }
    [[nodiscard]] Vec value_at(ParameterIndex index, Vec position) const;
    void plan();
    void wake(modulation::Signal signal);
    void mark_targets(bool modulated);
    void settle(ParameterIndex index);

    std::size_t groups_;
    std::uint16_t glide_ticks_;
    Settings settings_;
    std::vector<Vec> values_;
    std::vector<Scale> scales_;
    std::vector<float> positions_;
    std::vector<Vec> lane_positions_;  ///< Of the parameters that are gliding.
    std::vector<std::uint16_t> ticks_left_;
    std::vector<std::uint8_t> modulated_;
    std::vector<ParameterIndex> gliding_;
    std::size_t gliding_count_ = 0;
    bool replan_ = false;
    bool touched_ = true;  ///< Since the last tick began.
    bool stirred_ = true;
    modulation::SignalSet resting_;  ///< The controllers and macros that have never been other than 0.
    modulation::Routing routing_;
};

RUMORE_KERNEL_END
