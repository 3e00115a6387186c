// What crosses to the audio thread: the public events, and a few more that only the engine and the session use.
#pragma once

#include "core/mixer/built_patch.h"
#include "core/mixer/channel_strip.h"
#include "core/notes/channel_controls.h"
#include "core/notes/midi_routing.h"

namespace rumore {
namespace message {

/// The part's later messages wait until it is ready.
struct Install {
    BuiltPatch* built;
};

/// A decoded message, for those of `parts` that listen to its channel.
struct Midi {
    MidiMessage message;
    PartSet parts = kAllParts;
};

/// The session has answered the part's live program change, so the MIDI that waits behind it can go on.
struct ProgramDone {};

/// Whether live program changes hold the part until ProgramDone.
struct AwaitPrograms {
    bool on;
};

struct ChooseClock {
    ClockSource source;
};

struct BindController {
    std::uint16_t index;  ///< In LearnedControllers::bound.
    bool bound;
};

struct LearnController {
    bool on;
    bool keys;
};

struct FollowGeneralMidi {
    bool on;
};

/// A PartInput from a change of scene. The notes that it would end play on until their keys and pedals come up.
struct HandOver {
    event::PartInput input;
};

/// These two give the engine a scene's MidiLayout.
struct RestoreZones {
    MidiLayout::Zones zones;
};
struct RestoreBendRange {
    std::uint8_t channel;
    float semitones;
};

/// MIDI's Start or, without `rewind`, Continue.
struct StartTransport {
    bool rewind;
};

template <class Variant, class... More>
struct Extended;
template <class... Alternatives, class... More>
struct Extended<std::variant<Alternatives...>, More...> {
    using Type = std::variant<Alternatives..., More...>;
};

using Action =
    Extended<Event::Action, Install, Midi, ProgramDone, AwaitPrograms, ChooseClock, BindController, LearnController,
             HandOver, RestoreZones, RestoreBendRange, StartTransport, ChannelStrip::MidiGain, ChannelStrip::MidiPan,
             ChannelStrip::ForgetMidi, ChannelStrip::Trim, FollowGeneralMidi, AssignRole, TuneNote>::Type;

}  // namespace message

struct Message {
    std::uint64_t frame = 0;  ///< When it takes effect. 0 means at once.
    std::uint8_t part = 0;
    message::Action action;
    /// When the player meant a key to go down or up, if that is known. A note that starts later keeps its length.
    std::uint64_t due = 0;
    bool count_if_late = true;
};
static_assert(std::is_trivially_copyable_v<Message>);

}  // namespace rumore
