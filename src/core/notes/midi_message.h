#pragma once

#include <algorithm>
#include <array>
#include <bitset>
#include <span>

#include "core/notes/midi_bytes.h"
#include "rumore/events.h"

namespace rumore {

using PartSet = std::bitset<kParts>;
inline constexpr PartSet kAllParts{0xFFFF};

/// In the order of the choices of `master/clock`.
enum class ClockSource : std::uint8_t { Internal, Midi, Transport };

/// Whose reset has come. They differ in what a bank's number means.
enum class MidiStandard : std::uint8_t { None, Gm, Gs, Xg };

/// A MIDI message after decoding. It stands alone: no running status, bank or parameter number is needed to read it.
struct MidiMessage {
    enum class Kind : std::uint8_t {
        Key,             ///< `number` is the key. `value` is its velocity, or 0 as it comes up with velocity `detail`.
        KeyPressure,     ///< `number` is the key, and `value` is 0..1.
        Pressure,        ///< `value` is 0..1.
        Bend,            ///< `value` is −1..1.
        Control,         ///< `number` is the controller, and `value` is 0..127, with its lower byte as a fraction.
        Detune,          ///< `value` is in semitones.
        WheelScale,      ///< `value` multiplies the wheel.
        ScaleTuning,     ///< `number` is the note from C, `data` has a bit for each channel, `value` is in semitones.
        ResetParts,      ///< With ResetMaster, a reset. `number` is its MidiStandard.
        DrumChannel,     ///< GS or XG has made the channel play drums if `number` is 1, or else instruments.
        Program,         ///< `number` is the program, and `data` the bank.
        LearnedControl,  ///< `number` is the controller, and `data` the byte that `entry` names.
        Nrpn,            ///< The same, with the parameter as `number`.
        LearnedKey,      ///< A pad that is a button has been struck. `number` is its key, and `data` its velocity.
        LearnedProgram,  ///< The same for a program change. Only the session makes these.
        BendRange,       ///< `data` is the byte that `entry` names.
        MpeZone,         ///< `number` is how many member channels it has.
        ResetMaster,
        MasterVolume,      ///< `value` is a gain.
        MasterFineTuning,  ///< `value` is in semitones, as is the next one's.
        MasterCoarseTuning,
        Sysex,  ///< `data` is its length. The bytes travel beside it.
        Tempo,  ///< `value` is in beats a minute, and `detail` the share of it that may be jitter.
        Beat,   ///< `value` is in beats, `detail` the tempo now or 0, and `number` 1 for a jump.
        Start,
        Continue,
        Stop,
    };

    /// How a two-byte value is changed.
    enum class Entry : std::uint8_t { Msb, Lsb, Increment, Decrement };

    Kind kind = Kind::Key;
    std::uint8_t channel = kWholePart;  ///< 1 to 16. OSC's /cc has none, and acts on the whole part.
    std::uint16_t number = 0;
    std::uint16_t data = 0;
    Entry entry = Entry::Msb;
    ClockSource clock = ClockSource::Midi;
    double value = 0;
    float detail = 0;
    bool repeated = false;      ///< It has been played before, and this copy is for parts that were loading then.
    bool general_midi = false;  ///< It was decoded while General MIDI was on.

    [[nodiscard]] int step() const { return entry == Entry::Increment ? 1 : entry == Entry::Decrement ? -1 : 0; }

    /// What the entry makes of a 14-bit value. As MIDI 1.0 asks, a new upper byte clears the lower.
    [[nodiscard]] int applied_to(int bits) const {
        if (entry == Entry::Msb) return 128 * data;
        return entry == Entry::Lsb ? midi::with_lsb(bits, data) : std::clamp(bits + step(), 0, 16383);
    }

    [[nodiscard]] bool learned() const { return kind >= Kind::LearnedControl && kind <= Kind::LearnedProgram; }
    [[nodiscard]] bool from_clock() const { return kind >= Kind::Tempo; }

    /// True if the session may answer it with another patch, which the part's later messages must wait for.
    [[nodiscard]] bool may_load() const {
        return kind == Kind::Program || (general_midi && (kind == Kind::ResetParts || kind == Kind::DrumChannel));
    }

    /// True if it acts on each part by itself, so that a part that is loading can take it later than the others.
    [[nodiscard]] bool per_part() const { return kind <= Kind::Program || kind >= Kind::Start; }
};

/// The few messages that one byte can complete.
class MidiMessages {
public:
    void add(const MidiMessage& message) { messages_[size_++] = message; }
    [[nodiscard]] const MidiMessage* begin() const { return messages_.data(); }
    [[nodiscard]] const MidiMessage* end() const { return messages_.data() + size_; }
    [[nodiscard]] bool empty() const { return size_ == 0; }
    [[nodiscard]] bool from_clock() const { return size_ > 0 && messages_[0].from_clock(); }

    /// The bytes of a Sysex among them. They are valid until the decoder's next call.
    std::span<const std::uint8_t> sysex;

private:
    std::array<MidiMessage, 13> messages_;  ///< A GS part's settings: a tuning for each note, and its drums.
    std::size_t size_ = 0;
};

/// The controllers and keys that are learned, and so have lost their standard meaning.
struct LearnedControllers {
    static constexpr std::size_t kCount = 2 * 16 * 128;
    static std::size_t index(int channel, int controller) { return (channel - 1) * 128 + controller; }
    static std::size_t key_index(int channel, int key) { return kCount / 2 + index(channel, key); }

    std::bitset<kCount> bound;
    bool learning = false;       ///< The next controller to move will be.
    bool learning_keys = false;  ///< Or the next key, since it is for a button.
    bool general_midi = false;   ///< The rest mean what General MIDI says, where that differs.
};

}  // namespace rumore
