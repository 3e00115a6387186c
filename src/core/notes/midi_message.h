#pragma once

#include <array>
#include <bitset>
#include <span>

#include "rumore/events.h"

namespace rumore {

using PartSet = std::bitset<kParts>;
inline constexpr PartSet kAllParts{0xFFFF};

/// In the order of the choices of `master/clock`.
enum class ClockSource : std::uint8_t { Internal, Midi, Transport };

/// A MIDI message after decoding. It stands alone: no running status, bank or parameter number is needed to read it.
struct MidiMessage {
    enum class Kind : std::uint8_t {
        Key,             ///< `number` is the key, and `value` its velocity, or 0 as it is lifted.
        KeyPressure,     ///< `number` is the key, and `value` is 0..1.
        Pressure,        ///< `value` is 0..1.
        Bend,            ///< `value` is −1..1.
        Control,         ///< `number` is the controller, and `value` is 0..127.
        Detune,          ///< `value` is in semitones.
        Program,         ///< `number` is the program, and `data` the bank.
        LearnedControl,  ///< `number` is the controller, `data` its upper seven bits, and `value` is 0..1.
        Nrpn,            ///< The same, with the parameter as `number`.
        BendRange,       ///< `value` is in semitones.
        MpeZone,         ///< `number` is how many member channels it has.
        Sysex,           ///< `data` is its length. The bytes travel beside it.
        Tempo,           ///< `value` is in beats a minute, and `detail` the share of it that may be jitter.
        Beat,            ///< `value` is in beats, `detail` the tempo now or 0, and `number` 1 for a jump.
        Start,
        Continue,
        Stop,
    };

    Kind kind = Kind::Key;
    std::uint8_t channel = kWholePart;  ///< 1 to 16. OSC's /cc has none, and acts on the whole part.
    std::uint16_t number = 0;
    std::uint16_t data = 0;
    bool refines = false;  ///< It adds the lower seven bits to a value that has just come.
    ClockSource clock = ClockSource::Midi;
    double value = 0;
    float detail = 0;

    [[nodiscard]] bool from_clock() const { return kind >= Kind::Tempo; }

    /// True if it acts on each part by itself, so that a part that is loading can take it later than the others.
    [[nodiscard]] bool per_part() const { return kind <= Kind::Program || kind >= Kind::Start; }
};

/// The few messages that one byte can complete.
class MidiMessages {
public:
    void add(const MidiMessage& message) { messages_[size_++] = message; }
    [[nodiscard]] const MidiMessage* begin() const { return messages_.data(); }
    [[nodiscard]] const MidiMessage* end() const { return messages_.data() + size_; }
    [[nodiscard]] bool from_clock() const { return size_ > 0 && messages_[0].from_clock(); }

    /// The bytes of a Sysex among them. They are valid until the decoder's next call.
    std::span<const std::uint8_t> sysex;

private:
    std::array<MidiMessage, 3> messages_;
    std::size_t size_ = 0;
};

/// The controllers that are learned, and so have lost their standard meaning.
struct LearnedControllers {
    static constexpr std::size_t kCount = 16 * 128;
    static std::size_t index(int channel, int controller) { return (channel - 1) * 128 + controller; }

    std::bitset<kCount> bound;
    bool learning = false;  ///< The next one to move will be.
};

}  // namespace rumore
