#include "core/notes/channel_controls.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace rumore {
namespace {

using event::Control;

std::size_t nearest_key(const event::NoteOn& note) { return std::clamp(std::lround(note.key), 0L, kKeys - 1L); }

/// These have a value for the whole part, which combines with each channel's. The rest are copied to the channels.
bool combines(Control control) {
    return control == Control::Bend || control == Control::BendRange || control == Control::Detune ||
           control == Control::Volume || control == Control::Pan || control == Control::Sustain ||
           control == Control::Sostenuto;
}

/// RP-015 lists these. It leaves volume, pan, tuning, breath and timbre as they are.
void reset_controllers(ChannelControls::Channel& channel) {
    channel.bend = channel.pressure = channel.wheel = 0;
    channel.expression = 1;
    channel.sustain = channel.sostenuto = channel.soft = false;
    if (channel.portamento) channel.portamento = false;
    channel.glide_source.reset();
}

void add_channel(const ChannelControls::Channel& channel, float bend, Expression& expression) {
    expression[Expression::Bend] = std::clamp(expression[Expression::Bend] + bend, -1.0F, 1.0F);
    expression[Expression::Detune] += channel.detune + bend * std::max(channel.role.bend_range, 0.0F);
    if (channel.role.bend_range < 0) expression[Expression::PatchBend] += bend;
    expression[Expression::Volume] *= channel.volume;
    expression[Expression::Pan] += channel.pan;
}

}  // namespace

void ChannelControls::set(const event::ChannelControl& change) {
    const bool all = change.channel == kWholePart && !combines(change.control);
    for (std::size_t number = 0; number < channels_.size(); ++number) {
        if (!all && number != change.channel) continue;
        const bool was_sostenuto = channels_[number].sostenuto;
        set_own(channels_[number], change);
        if (was_sostenuto && !channels_[number].sostenuto) channels_[zone_of(number)].caught.reset();
    }
    // The members have the value already, so their manager must not shift it.
    for (const Channel& channel : channels_) {
        if (all && change.control == Control::Timbre && channel.role.manager != 0)
            channels_[channel.role.manager].timbre.reset();
    }
    update_latest(change);
}

void ChannelControls::set_own(Channel& channel, const event::ChannelControl& change) {
    const float value = change.value;
    switch (change.control) {
    case Control::Bend: channel.bend = value; break;
    case Control::BendRange: channel.role.bend_range = value; break;
    case Control::Detune: channel.detune = value; break;
    case Control::Volume: channel.volume = value; break;
    case Control::Pan: channel.pan = value; break;
    case Control::Pressure: channel.pressure = value; break;
    case Control::Timbre: channel.timbre = value; break;
    case Control::Wheel: channel.wheel = value; break;
    case Control::WheelScale: channel.wheel_scale = value; break;
    case Control::Breath: channel.breath = value; break;
    case Control::Expression: channel.expression = value; break;
    case Control::Sustain: channel.sustain = value != 0; break;
    case Control::Sostenuto: channel.sostenuto = value != 0; break;
    case Control::Soft: channel.soft = value != 0; break;
    case Control::Portamento: channel.portamento = value != 0; break;
    case Control::GlideSource: channel.glide_source = value; break;
    case Control::ResetControls: reset_controllers(channel); break;
    case Control::ResetChannel: channel = {.role = channel.role}; break;
    case Control::AllNotesOff:
    case Control::AllSoundOff: break;
    }
}

void ChannelControls::update_latest(const event::ChannelControl& change) {
    const Channel& channel = channels_[change.channel];
    const auto moved = [&](Control control) {
        return change.control == control || change.control == Control::ResetChannel ||
               (change.control == Control::ResetControls && control != Control::Timbre && control != Control::Breath);
    };
    if (moved(Control::Bend)) latest_[Expression::Bend] = channel.bend;
    if (moved(Control::Pressure)) latest_[Expression::Pressure] = channel.pressure;
    if (moved(Control::Timbre)) latest_[Expression::Timbre] = channel.timbre.value_or(0);
    if (moved(Control::Wheel) || moved(Control::WheelScale))
        latest_[Expression::Wheel] = channel.wheel * channel.wheel_scale;
    if (moved(Control::Breath)) latest_[Expression::Breath] = channel.breath;
    if (moved(Control::Expression)) latest_[Expression::Pedal] = channel.expression;
    if (moved(Control::Portamento)) latest_portamento_ = channel.portamento.value_or(true);
}

void ChannelControls::catch_key(std::uint8_t channel, const event::NoteOn& note) {
    channels_[zone_of(channel)].caught.set(nearest_key(note));
}

void ChannelControls::lift_pedals() {
    for (Channel& channel : channels_) {
        channel.sustain = channel.sostenuto = channel.soft = false;
        channel.caught.reset();
    }
}

std::optional<float> ChannelControls::take_glide_source(std::uint8_t channel) {
    return std::exchange(channels_[channel].glide_source, std::nullopt);
}

bool ChannelControls::holds(const event::NoteOn& note) const {
    const auto held_on = [&](std::uint8_t channel) {
        return channels_[channel].sustain ||
               (channels_[channel].sostenuto && channels_[zone_of(channel)].caught[nearest_key(note)]);
    };
    return held_on(note.channel) || held_on(kWholePart);
}

bool ChannelControls::glides(std::uint8_t channel) const {
    return channel == kWholePart ? latest_portamento_ : channels_[channel].portamento.value_or(true);
}

Expression ChannelControls::expression_of(const Voice& voice) const {
    // A note with no channel, from OSC, the drone or the sequencer, hears the wheels of every channel.
    Expression result = latest_;
    result[Expression::Velocity] = voice.note.velocity / 127;
    result[Expression::ReleaseVelocity] = voice.release_velocity / 127;
    result[Expression::Pressure] = voice.touch.pressure;
    result[Expression::Timbre] = voice.touch.timbre.value_or(0);
    result[Expression::Detune] = voice.touch.detune;
    result[Expression::Bend] = 0;
    add_channel(channels_[kWholePart], channels_[kWholePart].bend, result);
    if (voice.note.channel == kWholePart) return result;

    const Channel& own = channels_[voice.note.channel];
    add_channel(own, voice.last_bend.value_or(own.bend), result);
    if (voice.zone == nullptr || !voice.zone->fixed_pitch())
        result[Expression::Detune] += own.scale[(nearest_key(voice.note) + 132 + voice.note.transpose) % 12];
    result[Expression::Wheel] = own.wheel * own.wheel_scale;
    result[Expression::Breath] = own.breath;
    result[Expression::Pedal] = own.expression;
    if (own.role.manager == 0) return result;

    const Channel& manager = channels_[own.role.manager];
    add_channel(manager, manager.bend, result);
    result[Expression::Pressure] = std::max(voice.touch.pressure, manager.pressure);
    if (manager.timbre)
        result[Expression::Timbre] = std::clamp(voice.touch.timbre.value_or(0.5F) + *manager.timbre - 0.5F, 0.0F, 1.0F);
    return result;
}

}  // namespace rumore
