// The one MIDI decoder. Live inputs run it on the audio thread; OSC's /midi and MIDI files on the control thread.
#pragma once

#include "core/notes/midi_clock.h"
#include "core/notes/midi_parser.h"

namespace rumore {

/// Decodes one source, which has its own running status, banks, parameter numbers and clock. It never allocates.
class MidiDecoder {
public:
    /// The messages that this byte completes. `seconds` is its time, on any steady clock.
    MidiMessages feed(std::uint8_t byte, double seconds, const LearnedControllers& learned);

    /// True once after a SysEx was over the limit.
    bool take_overflow() { return parser_.take_overflow(); }

    /// Gives `send` the messages that lift every key and pedal that this source holds, and centre its bends.
    template <class Send>
    void release_all(const Send& send) {
        using Kind = MidiMessage::Kind;
        for (std::uint8_t number = 1; number <= 16; ++number) {
            ChannelState& channel = channels_[number];
            for (std::uint16_t key = 0; key < kKeys && channel.keys.any(); ++key) {
                if (channel.keys[key]) send(MidiMessage{Kind::Key, number, key});
            }
            if (channel.pedals) send(MidiMessage{Kind::Control, number, midi::kSustain});
            if (channel.pedals) send(MidiMessage{Kind::Control, number, midi::kSostenuto});
            if (channel.bent) send(MidiMessage{Kind::Bend, number});
            channel.keys.reset();
            channel.pedals = channel.bent = false;
        }
    }

private:
    static constexpr int kNoParameter = 16383;

    struct ChannelState {
        std::bitset<kKeys> keys;
        bool pedals = false;
        bool bent = false;
        int bank = 0;
        bool nrpn = false;
        int parameter = kNoParameter;
        int data_msb = 0;
        float coarse_tune = 0;
        float fine_tune = 0;
        int last_controller = -1;
        int last_value = 0;
    };

    std::optional<MidiMessage> channel_message(std::span<const std::uint8_t> bytes, const LearnedControllers& learned);
    std::optional<MidiMessage> control_change(std::uint8_t channel, std::uint8_t controller, std::uint8_t value,
                                              const LearnedControllers& learned);
    std::optional<MidiMessage> data_entry(std::uint8_t channel, std::uint8_t controller, std::uint8_t value);

    MidiParser parser_;
    MidiClock clock_;
    std::array<ChannelState, 17> channels_;
};

}  // namespace rumore
