#pragma once

#include <deque>
#include <map>

#include "core/notes/midi_message.h"
#include "session/rack.h"

namespace rumore {

/// Works out what to send to controllers so that their LED rings and motor faders show their learned values.
/// Times are in seconds.
class MidiFeedback {
public:
    using ControlChange = std::array<std::uint8_t, 3>;

    /// The messages for the controls whose values have changed since they were last sent or received.
    /// It stops once it has `most`, and gives the rest in later calls.
    std::vector<ControlChange> changes(const Rack& rack, double now, std::size_t most);
    /// The next call of `changes` gives every control, for a device that has just come.
    void refresh();

    /// True if this move is something that was sent coming back. It is then to be ignored.
    bool take_echo(const MidiMessage& move, double now);
    /// The control has moved by itself, and its parameter now has `value`.
    void received(const Binding& binding, const MidiMessage& move, float value);

private:
    struct Sent {
        double time;
        MidiMessage::Entry entry;
        int byte;
    };

    struct Control {
        std::string address;
        std::optional<float> value;  ///< The parameter's, when the control was last brought up to date.
        int shown = -1;              ///< In 14 bits.
        bool fine = false;           ///< It has sent a lower byte, so it is sent one.
        std::deque<Sent> sent;
    };

    using Key = std::tuple<int, bool, int>;  ///< Channel, NRPN or not, and number.

    static void forget_old(Control& control, double now);
    static void send(const Binding& binding, Control& control, double now, std::vector<ControlChange>& messages);

    std::map<Key, Control> controls_;
};

}  // namespace rumore
