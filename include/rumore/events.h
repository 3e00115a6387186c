// What the engine can be told. Events are small and trivially copyable, so they cross to the audio thread by value.
#pragma once

#include <cstdint>
#include <variant>

#include "rumore/parameters.h"
#include "rumore/zone.h"

namespace rumore {

inline constexpr int kParts = 16;
inline constexpr int kKeys = 128;
/// Stereo pairs.
inline constexpr int kOutputs = 8;

/// Channels 1 to 16 are MIDI's. A control on this one acts on all of a part's notes.
inline constexpr std::uint8_t kWholePart = 0;

/// Callers' note ids are 0 or more. Lower ones name a note too, but it still gives way to a repeat of its key.
inline constexpr std::int32_t kNoId = -1;

namespace event {

struct NoteOn {
    float key = 69;        ///< As played: it names the note. May be fractional.
    float velocity = 100;  ///< Above 0, up to 127.
    std::int32_t id = kNoId;
    std::uint8_t channel = kWholePart;
    std::int8_t transpose = 0;  ///< Keys added before the tuning table is read.
};

/// Releases the note with this id or, without one, the notes on this key and channel.
struct NoteOff {
    float key = 69;
    std::int32_t id = kNoId;
    std::uint8_t channel = kWholePart;
    float velocity = 64;  ///< How fast the key came up, 0 to 127.
};

struct SetParameter {
    ParameterIndex index = 0;
    float value = 0;
};

enum class Control : std::uint8_t {
    Bend,       ///< −1..1
    BendRange,  ///< Semitones for this channel; below 0 means the patch's.
    Detune,     ///< Semitones.
    Pressure,   ///< 0..1, as are the next four.
    Timbre,
    Wheel,
    Breath,
    Expression,
    Sustain,  ///< 0 or 1, as are the next two.
    Sostenuto,
    Portamento,   ///< 0 suspends the patch's glide.
    AllNotesOff,  ///< As if every key were lifted: pedals still hold.
    AllSoundOff,
    ResetControls,  ///< MIDI's Reset All Controllers. Volume, pan, tuning, breath and timbre stay.
    ResetChannel,   ///< Every control goes back to how it started.
    Volume,         ///< A gain for the channel's notes, 0..1.
    Pan,            ///< −1..1, added to the pan of the channel's notes.
    Soft,           ///< 0 or 1: the soft pedal.
    GlideSource,    ///< The key that the channel's next note glides from.
    WheelScale,     ///< Multiplies the wheel.
};

struct ChannelControl {
    Control control = Control::Bend;
    float value = 0;
    std::uint8_t channel = kWholePart;
};

/// Detune, Pressure or Timbre for the notes that `note` would release.
struct NoteControl {
    NoteOff note;
    float value = 0;
    Control control = Control::Pressure;
};

struct PartMix {
    float gain = 1;
    float pan = 0;
};

struct Drone {
    bool on = false;
    float frequency = 440;
};

struct Sequencer {
    bool run = false;
    bool rewind = true;
};

// The rest are for the whole engine, and ignore the event's part.

struct MasterGain {
    float gain = 1;
};

struct Tempo {
    float beats_a_minute = 120;
};

/// Where an outside clock stands. The engine leans its tempo to stay in step, or jumps there.
struct Beat {
    double position = 0;
    bool jump = false;
};

/// Gives a key its pitch, in equal-tempered keys with 69 at 440 Hz. NaN makes the key silent.
struct TuneKey {
    std::uint8_t key = 0;
    float pitch = 0;
};

/// Fades out every voice and tail, lifts the pedals, and stops drones and sequencers.
struct Panic {};

/// Sets a parameter of the delay or the reverb that all parts share, by the index that it has in a patch.
/// They are fully wet: `delay/mix` and `reverb/mix` are the levels of their returns, and start at 1.
struct SetSharedParameter {
    ParameterIndex index = 0;
    float value = 0;
};

// These are for the event's part again.

/// What the part takes from Engine::send_midi. At first only part 0 is enabled. Note events do not pass through this.
struct PartInput {
    bool enabled = true;
    std::uint8_t channel = 0;  ///< 1 to 16, or 0 for all.
    std::uint8_t key_low = 0;
    std::uint8_t key_high = 127;
    std::int8_t transpose = 0;
    bool mpe = false;  ///< Listens to the lower zone, or with channel 16 to the upper.

    bool operator==(const PartInput&) const = default;
};

/// Where the part's sound goes, after its volume and pan.
struct PartOutput {
    std::uint8_t pair = 0;  ///< From 0. One that the host does not take means the first.
    float delay = 0;        ///< The send to the shared delay, 0..1.
    float reverb = 0;
};

/// Changes the settings of one of a kit's zones, which count from 0. A zone that is not there is ignored.
struct SetZone {
    std::uint8_t zone = 0;
    ZoneSettings settings;
};

/// Sets a parameter of a zone's patch.
struct SetZoneParameter {
    std::uint8_t zone = 0;
    ParameterIndex index = 0;
    float value = 0;
};

}  // namespace event

struct Event {
    /// Later releases may add alternatives at the end.
    using Action = std::variant<event::NoteOn, event::NoteOff, event::SetParameter, event::ChannelControl,
                                event::NoteControl, event::PartMix, event::Drone, event::Sequencer, event::MasterGain,
                                event::Tempo, event::Beat, event::TuneKey, event::Panic, event::SetSharedParameter,
                                event::PartInput, event::PartOutput, event::SetZone, event::SetZoneParameter>;

    std::uint64_t frame = 0;  ///< When it takes effect. One that is already past means "at once".
    std::uint8_t part = 0;    ///< From 0.
    Action action;
};

}  // namespace rumore
