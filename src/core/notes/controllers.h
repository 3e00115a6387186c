// The standard meaning of MIDI's controllers. Values are 0..127.
#pragma once

#include <optional>

#include "core/parameters/scope.h"
#include "rumore/events.h"

namespace rumore {

/// For a wheel, a pedal, volume, pan or a channel mode message.
std::optional<event::ChannelControl> channel_control_of(int controller, float value, std::uint8_t channel);

/// CC 7 and CC 10, by General MIDI 2's curves.
float volume_gain(float value);
float pan_position(float value);

/// True for those whose values a scene keeps: volume, pan, the glide time and the macros.
bool changes_scene(int controller);

/// The controllers that set a parameter of the patch: the glide time and the macros.
class PatchControllers {
public:
    [[nodiscard]] std::optional<event::SetParameter> change_of(int controller, float value) const;

private:
    Knob glide_ = Scope("voice")("glide");
    std::array<Knob, 8> macros_ = Scope("").each<Knob, 8>("macro");
};

}  // namespace rumore
