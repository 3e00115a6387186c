#include "core/notes/arpeggiator/arpeggiator.h"

namespace rumore {
namespace {

/// A key that goes down this soon after a step still plays on it, since hands and cables are never exact.
constexpr double kLateKeySeconds = 0.015;

constexpr std::array kNoteControls{event::Control::Detune, event::Control::Pressure, event::Control::Timbre};

}  // namespace

void Arpeggiator::press(const event::NoteOn& note, const Settings& settings, const Playing& playing) {
    if (!on(settings)) {
        bypassed_.add(note);
        keyboard_.press(note, playing);
        return;
    }
    // The first key of a new chord ends the latched one.
    if (std::ranges::none_of(chord_.keys(), &arp::Key::down)) {
        drop_free_keys(false);
        if (chord_.empty()) chord_.rewind();
    }
    add_key(note, playing.offset);
    if (open_octave_) play({&chord_.keys().back(), *open_octave_}, playing);
}

void Arpeggiator::lift(const event::NoteOff& off) {
    bypassed_.remove_if([&](const arp::Key& key) { return matches(off, key.note); });
    for (arp::Key& key : chord_.keys()) {
        if (!key.down || !matches(off, key.note)) continue;
        key.down = false;
        key.last_touch = keyboard_.last_touch(key.note.channel);
        for (const Sounding& note : std::span(sounding_.data(), sounding_count_)) {
            if (key.last_touch && note.key_serial == key.serial) keyboard_.detach(note.id, *key.last_touch);
        }
    }
}

void Arpeggiator::lift_all(std::uint8_t channel, bool past_pedals) {
    bypassed_.remove_if([&](const arp::Key& key) { return on_channel(key.note, channel); });
    for (arp::Key& key : chord_.keys()) key.down = key.down && !on_channel(key.note, channel);
    chord_.remove_if(
        [&](const arp::Key& key) { return on_channel(key.note, channel) && (past_pedals || !pedal_holds(key)); });
}

void Arpeggiator::control(const event::NoteControl& change) {
    const auto* const kind = std::ranges::find(kNoteControls, change.control);
    for (arp::Key& key : chord_.keys()) {
        if (kind == kNoteControls.end() || !matches(change.note, key.note)) continue;
        key.controls[kind - kNoteControls.begin()] = change.value;
        for (const Sounding& note : std::span(sounding_.data(), sounding_count_)) {
            if (note.key_serial == key.serial) keyboard_.control({{.id = note.id}, change.value, change.control});
        }
    }
}

void Arpeggiator::take_held_keys(int offset) {
    for (const arp::Key& key : bypassed_.keys()) {
        keyboard_.damp({key.note.key, key.note.id, key.note.channel}, offset);
        add_key(key.note, offset);
    }
    bypassed_.remove_if([](const arp::Key&) { return true; });
}

void Arpeggiator::advance(const PartControls& controls, const Playing& playing) {
    if (!running_) return;
    const Settings& settings = controls.settings;
    drop_free_keys(settings[latch_] != 0);
    if (chord_.empty() || !on(settings)) return stop(playing.at(frame_));

    const double late_frames = kLateKeySeconds * controls.tick.rate;
    for (; frame_ < playing.offset; ++frame_) {
        const Place place = next_place(controls);
        // A change of swing can lead back into the step before, which is not played again.
        const bool begins = !step_ || place.step > *step_ || place.step < *step_ - 1;
        if (begins) step_ = place.step;
        if (place.frames > late_frames) open_octave_.reset();
        if (begins && (place.frames <= late_frames || !controls.tick.outside_clock)) {
            play_step(settings, playing.at(frame_));
        } else if (begins || (place.step == step_ && place.share >= controls[gate_])) {
            end_notes(sounding_count_, frame_);
        }
    }
    frame_ %= kTick;
}

void Arpeggiator::add_key(const event::NoteOn& note, int offset) {
    if (!std::exchange(running_, true)) {
        frame_ = offset;
        position_ = 0;
        step_.reset();
        chord_.rewind();
    }
    chord_.add(note);
}

bool Arpeggiator::pedal_holds(const arp::Key& key) const {
    return keyboard_.sustained(key.note.channel) || (key.caught && keyboard_.sostenuto(key.note.channel));
}

void Arpeggiator::drop_free_keys(bool latched) {
    for (arp::Key& key : chord_.keys()) {
        // This runs between any two messages, so it stays as it was when the pedal went down.
        if (!keyboard_.sostenuto(key.note.channel)) key.caught = key.down;
    }
    if (!latched) chord_.remove_if([&](const arp::Key& key) { return !key.down && !pedal_holds(key); });
}

/// Keys that are still down go on as plain notes.
void Arpeggiator::stop(const Playing& playing) {
    end_notes(sounding_count_, playing.offset);
    for (const arp::Key& key : chord_.keys()) {
        if (key.down) keyboard_.press(bypassed_.add(key.note).note, playing);
    }
    chord_.remove_if([](const arp::Key&) { return true; });
    open_octave_.reset();
    running_ = false;
}

/// The place of the middle of the next frame. Swing lengthens the first step of each pair and shortens the second.
Arpeggiator::Place Arpeggiator::next_place(const PartControls& controls) {
    const Tick& tick = controls.tick;
    const double beats = sync_beats(controls.settings.integer(sync_) + 1);
    const double steps_a_frame = tick.beats_a_frame / beats;
    if (tick.outside_clock) {
        const double outside = (tick.beat + tick.beats_a_frame * frame_) / beats;
        // After a Start or a loop, a step may have the number of the one just played.
        if (outside < position_ - 2 * kTick * steps_a_frame) step_.reset();
        position_ = outside;
    }
    const double middle = position_ + steps_a_frame / 2;
    position_ += steps_a_frame;

    const double pair = std::floor(middle / 2);
    const double first_length = 1 + double{controls[swing_]} / 2;
    const bool second = middle - 2 * pair >= first_length;
    const double elapsed = middle - 2 * pair - (second ? first_length : 0);
    return {.step = 2 * static_cast<std::int64_t>(pair) + (second ? 1 : 0),
            .share = elapsed / (second ? 2 - first_length : first_length),
            .frames = elapsed / steps_a_frame};
}

/// At a gate of 1 the new notes start before the old ones end, which a legato patch slides over.
void Arpeggiator::play_step(const Settings& settings, const Playing& playing) {
    const std::size_t earlier = sounding_count_;
    const arp::Tone tone = chord_.next(mode(settings), settings.integer(octaves_));
    if (mode(settings) == arp::Mode::Chord) {
        for (const arp::Key& key : chord_.keys()) play({&key, tone.octave}, playing);
        open_octave_ = tone.octave;
    } else {
        play(tone, playing);
    }
    end_notes(earlier, playing.offset);
}

void Arpeggiator::play(arp::Tone tone, const Playing& playing) {
    if (sounding_count_ == sounding_.size()) return;
    event::NoteOn note = tone.key->note;
    note.id = kFirstArpeggioId + static_cast<std::int32_t>(notes_played_++ % kArpeggioIds);
    note.transpose = static_cast<std::int8_t>(std::min(note.transpose + 12 * tone.octave, INT8_MAX));
    keyboard_.press(note, playing);
    if (tone.key->last_touch) keyboard_.detach(note.id, *tone.key->last_touch);
    sounding_[sounding_count_++] = {note.id, tone.key->serial};
    for (std::size_t kind = 0; kind < kNoteControls.size(); ++kind) {
        if (const auto value = tone.key->controls[kind])
            keyboard_.control({{.id = note.id}, *value, kNoteControls[kind]});
    }
}

/// Ends the oldest `count`. Pedals hold the chord, and so must not hold its notes too.
void Arpeggiator::end_notes(std::size_t count, int offset) {
    for (const Sounding& note : std::span(sounding_.data(), count)) keyboard_.damp({.id = note.id}, offset);
    std::shift_left(sounding_.begin(), sounding_.begin() + sounding_count_, static_cast<std::ptrdiff_t>(count));
    sounding_count_ -= count;
}

}  // namespace rumore
