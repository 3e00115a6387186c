#pragma once

#include "core/mixer/channel_strip.h"
#include "core/mixer/part_view.h"
#include "core/mixer/patch_stack.h"
#include "core/notes/arpeggiator/arpeggiator.h"
#include "core/notes/late_notes.h"
#include "core/notes/sequencer.h"

namespace rumore {

/// What all parts share.
struct PartContext {
    VoicePool pool;
    TuningTable tuning;
    Tick tick;
};

/// One of the sixteen: a keyboard, an arpeggiator and a sequencer, the patches that they play, and a channel strip.
/// An `offset` is a frame within the coming tick.
class Part {
public:
    Part(int number, std::uint32_t seed, int slots, PartContext& context)
        : tick_(context.tick),
          patches_(context.pool, slots, number),
          strip_(context.tick.rate),
          keyboard_(number, seed, context.pool, context.tuning),
          arpeggiator_(keyboard_, ~seed),
          sequencer_(keyboard_) {}

    void install(BuiltPatch& built, int offset);

    /// `due` is the frame at which the player meant it, or 0.
    void press(const event::NoteOn& note, int offset, std::uint64_t due);
    void lift(const event::NoteOff& off, int offset, std::uint64_t due);
    void handle(const event::SetParameter& change, int offset);
    void handle(const event::SetZone& change, int offset);
    void handle(const event::SetZoneParameter& change, int offset);
    void handle(const event::ChannelControl& change, int offset);
    void handle(const event::NoteControl& change, int offset);
    void handle(const AssignRole& assign, int /*offset*/) { keyboard_.control(assign); }
    void handle(const TuneNote& tune, int /*offset*/) { keyboard_.control(tune); }
    void handle(const event::Drone& drone, int offset);
    void handle(const event::Sequencer& command, int offset) { sequencer_.run(command, offset); }
    void handle(const event::Panic& panic, int offset);
    /// MIDI's Start or, without `rewind`, Continue.
    void start_transport(bool rewind, int offset);
    ChannelStrip& strip() { return strip_; }
    void retune() { keyboard_.retune(); }

    /// Plays what the part does by itself before this frame of the tick: steps, and the ends of late notes.
    void advance(int offset);

    /// Plays a tick into the master. Returns how many voices and effects went non-finite, and were reset.
    int render(Master& master);

    /// Asks for the memory that `render` starts with, which the other parts have pushed out of the cache.
    [[gnu::always_inline]] void prefetch() const { patches_.prefetch(); }

    [[nodiscard]] bool loaded() const { return !patches_.empty(); }
    [[nodiscard]] bool silent() const {
        return !strip_.sounding() && !arpeggiator_.running() && !(loaded() && sequencer_.running());
    }

    /// These are for a display. The first is in part_view.cpp. The peak is the last tick's, after the volume.
    void view(std::optional<int> zone, VoicePool& pool, PartView& shown) const;
    [[nodiscard]] float peak() const { return strip_.sounding() ? strip_.peak(audio_) : 0; }
    [[nodiscard]] std::span<const event::NoteOn> keys_down() const { return keys_down_.keys(); }

private:
    void release(const event::NoteOff& off, int offset);
    void advance_steps(int offset);
    [[nodiscard]] Playing playing(int offset) const;

    // What is used in every tick lies together.
    StereoRow audio_;
    const Tick& tick_;
    PatchStack patches_;
    event::Drone drone_;
    ChannelStrip strip_;
    Keyboard keyboard_;
    Arpeggiator arpeggiator_;
    Sequencer sequencer_;
    LateNotes late_notes_;
    KeyStack<event::NoteOn> keys_down_;
    Knob mode_ = Scope("voice")("mode"), polyphony_ = Scope("voice")("polyphony");
};

}  // namespace rumore
