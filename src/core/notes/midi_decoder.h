// The one MIDI decoder. Live inputs run it on the audio thread; OSC's /midi and MIDI files on the control thread.
#pragma once

#include "core/notes/midi_clock.h"
#include "core/notes/midi_parser.h"
#include "core/notes/parameter_entry.h"

namespace rumore {

/// Decodes one source, which has its own running status, banks, parameter numbers and clock. It never allocates.
class MidiDecoder {
public:
    /// The messages that this byte completes. `seconds` is its time, on any steady clock.
    MidiMessages feed(std::uint8_t byte, double seconds, const LearnedControllers& learned);

    /// True once after a SysEx was over the limit.
    bool take_overflow() { return parser_.take_overflow(); }

    /// If the source has sent Active Sensing, the time after which its silence means that the cable is out.
    [[nodiscard]] std::optional<double> deadline() const { return deadline_; }

    /// Gives `send` the messages that lift every key and pedal that this source holds, and centre its bends.
    /// Active Sensing is off until it comes again.
    template <class Send>
    void release_all(const Send& send) {
        using Kind = MidiMessage::Kind;
        deadline_.reset();
        for (std::uint8_t number = 1; number <= 16; ++number) {
            ChannelState& channel = channels_[number];
            for (std::uint16_t key = 0; key < kKeys && channel.keys.any(); ++key) {
                if (channel.keys[key]) send(MidiMessage{.channel = number, .number = key, .detail = kPlainRelease});
            }
            for (const std::uint8_t pedal : {midi::kSustain, midi::kSostenuto, midi::kSoft}) {
                if (channel.pedals) send(MidiMessage{Kind::Control, number, pedal});
            }
            if (channel.bent) send(MidiMessage{Kind::Bend, number});
            channel.keys.reset();
            channel.pedals = channel.bent = false;
        }
    }

private:
    static constexpr float kPlainRelease = 64;

    struct ChannelState {
        std::bitset<kKeys> keys;
        bool pedals = false;
        bool bent = false;
        bool portamento_known = false;
        int bank = 0;
        int last_controller = -1;
        std::uint8_t velocity_lsb = 0;
        std::array<std::optional<std::uint8_t>, midi::kLsb> msbs;  ///< Of the 14-bit controllers that have come.
        ParameterEntry parameters;
    };

    MidiMessages as_general_midi(const MidiMessages& decoded);
    void system_message(std::span<const std::uint8_t> bytes, double seconds, MidiMessages& decoded);
    std::optional<MidiMessage> channel_message(std::span<const std::uint8_t> bytes, const LearnedControllers& learned);
    std::optional<MidiMessage> control_change(std::uint8_t channel, std::uint8_t controller, std::uint8_t value,
                                              const LearnedControllers& learned);
    std::optional<MidiMessage> standard_controller(std::uint8_t channel, std::uint8_t controller, std::uint8_t value);

    MidiParser parser_;
    MidiClock clock_;
    std::array<ChannelState, 17> channels_;
    std::optional<double> deadline_;
};

}  // namespace rumore
