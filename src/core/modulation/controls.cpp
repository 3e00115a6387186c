#include "core/modulation/controls.h"

#include <utility>

RUMORE_KERNEL_BEGIN

constexpr std::array<std::pair<modulation::Signal, Expression::Kind>, 5> kRestingControllers{
    {{modulation::Wheel, Expression::Wheel},
     {modulation::Breath, Expression::Breath},
     {modulation::Pressure, Expression::Pressure},
     {modulation::Timbre, Expression::Timbre},
     {modulation::Bend, Expression::Bend}}};

Controls::Controls(const std::vector<float>& values, int groups, float rate)
    : groups_(groups),
      glide_ticks_(static_cast<std::uint16_t>(ticks_in(kGlideSeconds, rate))),
      settings_{values, std::vector<std::uint8_t>(values.size())},
      values_(values.size()),
      positions_(values.size()),
      ticks_left_(values.size()),
      modulated_(values.size()),
      gliding_(values.size()) {
    std::uint16_t glide_rows = 0;
    scales_.reserve(values.size());
    for (const Parameter& parameter : parameters()) {
        const auto index = static_cast<ParameterIndex>(scales_.size());
        const float octaves = parameter.curve == Curve::Log ? std::log2(parameter.max / parameter.min) : 0;
        scales_.push_back({parameter.min, parameter.max, octaves, parameter.curve,
                           parameter.type != ParameterType::Float, glide_rows});
        if (parameter.modulatable && !scales_[index].whole) ++glide_rows;
        settings_.values[index] = parameter.constrain(values[index]);
        positions_[index] = parameter.position_of(settings_.values[index]);
        settle(index);
    }
    lane_positions_.resize(glide_rows * groups_);
    for (const auto& [signal, kind] : kRestingControllers) resting_.set(signal);
    for (int macro = modulation::FirstMacro; macro < modulation::Velocity; ++macro)
        resting_[macro] = settings_[routing_.knob_of(static_cast<modulation::Signal>(macro))] == 0;
    plan();
}

void Controls::set(ParameterIndex index, float value, bool glide) {
    const Parameter& parameter = parameters()[index];
    value = parameter.constrain(value);
    touched_ = true;
    if (value == settings_.values[index]) return;
    if (glide && parameter.modulatable && !scales_[index].whole) {
        if (ticks_left_[index] == 0) {
            gliding_[gliding_count_++] = index;
            for (std::size_t group = 0; group < groups_; ++group)
                lane_position(static_cast<int>(group), index) = positions_[index];
        }
        ticks_left_[index] = glide_ticks_;
    } else if (ticks_left_[index] > 0) {
        ticks_left_[index] = 1;
    }
    settings_.values[index] = value;
    positions_[index] = parameter.position_of(value);
    settle(index);
    replan_ |= routing_.depends_on(index);
    wake(routing_.owner_of(index));
}

void Controls::notice(const Expression& expression) {
    for (const auto& [signal, kind] : kRestingControllers) {
        if (expression[kind] != 0) wake(signal);
    }
}

void Controls::wake(modulation::Signal signal) {
    if (!resting_[signal]) return;
    resting_.reset(signal);
    replan_ = touched_ = true;
}

void Controls::begin_tick() {
    stirred_ = std::exchange(touched_, false);
    if (std::exchange(replan_, false)) plan();
}

void Controls::plan() {
    mark_targets(false);
    routing_.plan(settings_, ticks_left_, resting_);
    mark_targets(true);
}

void Controls::end_tick() {
    touched_ |= gliding_count_ > 0;
    for (std::size_t at = gliding_count_; at-- > 0;) {
        const ParameterIndex index = gliding_[at];
        if (--ticks_left_[index] > 0) continue;
        gliding_[at] = gliding_[--gliding_count_];
        settle(index);
        replan_ |= routing_.depends_on(index);
    }
}

void Controls::glide(int group, Mask fresh) {
    for (const ParameterIndex index : gliding()) {
        Vec& position = lane_position(group, index);
        const Vec goal = positions_[index];
        position = select(fresh, goal, mix(position, goal, 1.0F / static_cast<float>(ticks_left_[index])));
        values_[index] = select(position == goal, settings_.values[index], value_at(index, position));
    }
}

Vec Controls::value_at(ParameterIndex index, Vec position) const {
    const Scale& scale = scales_[index];
    const Vec x = clamp(position, 0.0F, 1.0F);
    const Vec centred = 2.0F * x - 1.0F;
    Vec value = 0.0F;
    switch (scale.curve) {
    case Curve::Linear: value = mix(scale.min, scale.max, x); break;
    case Curve::Log: value = clamp(scale.min * exp2(scale.octaves * x), scale.min, scale.max); break;
    case Curve::Cubic: value = scale.max * x * x * x; break;
    case Curve::MirroredCubic: value = scale.max * centred * centred * centred; break;
    }
    return scale.whole ? round(value) : value;
}

void Controls::mark_targets(bool modulated) {
    for (const modulation::Task& task : routing_.tasks()) {
        if (task.routes.empty() || task.dormant) continue;
        const bool restless = (task.inputs & routing_.restless()).any();
        modulated_[task.target] = !modulated ? 0 : restless ? Settings::kDrifting : 1;
        settle(task.target);
    }
}

void Controls::settle(ParameterIndex index) {
    ++settings_.edits;
    values_[index] = settings_.values[index];
    settings_.moving[index] = std::max<std::uint8_t>(modulated_[index], ticks_left_[index] > 0 ? 1 : 0);
}

RUMORE_KERNEL_END
