// What one source of MIDI means: each has its own running status, banks and parameter numbers.
#pragma once

#include "session/dispatch.h"
#include "session/midi_clock.h"
#include "session/midi_parser.h"

namespace rumore {

/// A controller's standard meaning for one part. `value` is 0..127.
void control_change(Rack& rack, int part, std::uint8_t channel, int controller, float value, std::uint64_t frame);

class MidiInput {
public:
    void receive(const Request& request, std::span<const std::uint8_t> bytes);

    /// The messages that would lift every key and pedal that this input holds.
    [[nodiscard]] Bytes releases() const;

private:
    static constexpr int kNoParameter = 16383;

    struct Channel {
        std::bitset<kKeys> keys;
        bool pedals = false;
        bool bent = false;
        int bank = 0;
        bool nrpn = false;
        int parameter = kNoParameter;
        int data = 0;  ///< The upper seven bits.
        float coarse_tune = 0;
        float fine_tune = 0;
        int last_controller = -1;
        int last_value = 0;
    };

    void handle(const Request& request, std::span<const std::uint8_t> message);
    void handle_key(const Request& request, int channel, std::uint8_t key, std::uint8_t velocity);
    void handle_control(const Request& request, int channel, int controller, int value);
    void enter_data(const Request& request, int channel, int controller, int value);
    bool move_learned(const Request& request, const MidiMap::Move& move);
    void change_program(const Request& request, int channel, int program);

    MidiParser parser_;
    MidiClock clock_;
    std::array<Channel, 17> channels_;
    std::vector<Command> follow_ups_;
};

}  // namespace rumore
