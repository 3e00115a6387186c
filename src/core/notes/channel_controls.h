// Where a part's wheels and pedals stand.
#pragma once

#include <algorithm>
#include <array>

#include "core/notes/voice_pool.h"

namespace rumore {

class ChannelControls {
public:
    struct Channel {
        float bend = 0;
        float bend_range = -1;
        float detune = 0;
        float pressure = 0;
        float timbre = 0;
        bool sustain = false;
        bool sostenuto = false;
    };

    const Channel& operator[](std::uint8_t channel) const { return channels_[channel]; }

    void set(const event::ChannelControl& change) {
        using event::Control;
        Channel& channel = channels_[change.channel];
        const std::span reached = change.channel == kWholePart ? std::span<Channel>(channels_) : std::span(&channel, 1);
        const float value = change.value;
        switch (change.control) {
        case Control::Bend: channel.bend = latest_[Expression::Bend] = value; break;
        case Control::BendRange: channel.bend_range = value; break;
        case Control::Detune: channel.detune = value; break;
        case Control::Pressure:
            for (Channel& each : reached) each.pressure = latest_[Expression::Pressure] = value;
            break;
        case Control::Timbre:
            for (Channel& each : reached) each.timbre = latest_[Expression::Timbre] = value;
            break;
        case Control::Wheel: latest_[Expression::Wheel] = value; break;
        case Control::Breath: latest_[Expression::Breath] = value; break;
        case Control::Expression: latest_[Expression::Pedal] = value; break;
        case Control::Sustain: channel.sustain = value != 0; break;
        case Control::Sostenuto: channel.sostenuto = value != 0; break;
        case Control::Portamento: portamento_ = value != 0; break;
        case Control::ResetControls:
            for (Channel& each : reached) each = {.bend_range = each.bend_range, .detune = each.detune};
            latest_ = {};
            portamento_ = true;
            break;
        case Control::AllNotesOff:
        case Control::AllSoundOff: break;
        }
    }

    void lift_pedals() {
        for (Channel& channel : channels_) channel.sustain = channel.sostenuto = false;
    }

    [[nodiscard]] bool holds(const Voice& voice) const {
        const Channel& own = channels_[voice.note.channel];
        const Channel& whole = channels_[kWholePart];
        return own.sustain || whole.sustain || (voice.sostenuto && (own.sostenuto || whole.sostenuto));
    }

    [[nodiscard]] Expression expression_of(const Voice& voice) const {
        Expression result = latest_;
        result[Expression::Velocity] = voice.note.velocity / 127;
        result[Expression::ReleaseVelocity] = voice.release_velocity / 127;
        result[Expression::Pressure] = voice.pressure;
        result[Expression::Timbre] = voice.timbre;
        result[Expression::Detune] = voice.detune;
        result[Expression::Bend] = 0;
        add_bend(channels_[kWholePart], result);
        if (voice.note.channel != kWholePart) add_bend(channels_[voice.note.channel], result);
        return result;
    }

    /// The last value of each control, on whichever channel.
    [[nodiscard]] const Expression& latest() const { return latest_; }
    void note_latest(Expression::Kind kind, float value) { latest_[kind] = value; }
    [[nodiscard]] bool portamento() const { return portamento_; }

private:
    static void add_bend(const Channel& channel, Expression& expression) {
        expression[Expression::Bend] = std::clamp(expression[Expression::Bend] + channel.bend, -1.0F, 1.0F);
        expression[Expression::Detune] += channel.detune + channel.bend * std::max(channel.bend_range, 0.0F);
        if (channel.bend_range < 0) expression[Expression::PatchBend] += channel.bend;
    }

    std::array<Channel, 17> channels_{};
    Expression latest_;
    bool portamento_ = true;
};

}  // namespace rumore
