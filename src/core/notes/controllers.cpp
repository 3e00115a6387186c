#include "core/notes/controllers.h"

#include <algorithm>

#include "core/notes/midi_bytes.h"

namespace rumore {

std::optional<event::ChannelControl> channel_control_of(int controller, float value, std::uint8_t channel) {
    using event::Control;
    const auto wheel = [&](Control control) {
        return event::ChannelControl{control, midi::position_of_7_bits(value), channel};
    };
    const auto pedal = [&](Control control) {
        return event::ChannelControl{control, value >= 64 ? 1.0F : 0.0F, channel};
    };
    switch (controller) {
    case midi::kWheel: return wheel(Control::Wheel);
    case midi::kBreath: return wheel(Control::Breath);
    case midi::kExpression: return wheel(Control::Expression);
    case midi::kTimbre: return wheel(Control::Timbre);
    case midi::kSustain: return pedal(Control::Sustain);
    case midi::kSostenuto: return pedal(Control::Sostenuto);
    case midi::kSoft: return pedal(Control::Soft);
    case midi::kVolume: return event::ChannelControl{Control::Volume, volume_gain(value), channel};
    case midi::kPan: return event::ChannelControl{Control::Pan, pan_position(value), channel};
    case midi::kPortamentoControl: return event::ChannelControl{Control::GlideSource, value, channel};
    case midi::kPortamento: return pedal(Control::Portamento);
    case midi::kAllSoundOff: return event::ChannelControl{Control::AllSoundOff, 0, channel};
    case midi::kResetControls: return event::ChannelControl{Control::ResetControls, 0, channel};
    default: break;
    }
    // The mode changes above All Notes Off imply it.
    if (controller >= midi::kAllNotesOff) return event::ChannelControl{Control::AllNotesOff, 0, channel};
    return std::nullopt;
}

float volume_gain(float value) { return std::min(value * value / (127 * 127), 1.0F); }

float pan_position(float value) { return (std::max(value, 1.0F) - 64) / 63; }

bool changes_scene(int controller) {
    return controller == midi::kVolume || controller == midi::kPan || controller == midi::kGlideTime ||
           (controller >= midi::kFirstMacro && controller <= midi::kLastMacro);
}

std::optional<event::SetParameter> PatchControllers::change_of(int controller, float value) const {
    const bool macro = controller >= midi::kFirstMacro && controller <= midi::kLastMacro;
    if (!macro && controller != midi::kGlideTime) return std::nullopt;
    const ParameterIndex index = (macro ? macros_[controller - midi::kFirstMacro] : glide_).index;
    return event::SetParameter{index, parameters()[index].value_at(midi::position_of_7_bits(value))};
}

}  // namespace rumore
