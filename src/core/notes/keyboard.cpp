#include "core/notes/keyboard.h"

#include "core/dsp/hash.h"

namespace rumore {

using State = Voice::State;

void Keyboard::press(const event::NoteOn& note, const Playing& playing) {
    const float pitch = tuning_.pitch_of(note);
    if (std::isnan(pitch)) return;
    const bool solo = playing.mode != engine::VoiceMode::Poly;
    legato_ = playing.mode == engine::VoiceMode::Legato;
    if (solo) {
        solo_keys_.push(note);
        if (take_over_solo(note, playing)) return;
    } else {
        solo_keys_.clear();
    }
    for_each_voice([&](Voice& voice) {
        if (voice.state != State::Drone && (replaces(note, voice.note) || (solo && voice.solo)))
            release(voice, playing.offset);
    });
    const ChannelControls::Channel& channel = channels_[note.channel];
    start({.note = note, .solo = solo, .pressure = channel.pressure, .timbre = channel.timbre}, pitch, !legato_,
          playing);
    last_pitch_ = pitch;
}

void Keyboard::lift(const event::NoteOff& off, int offset) {
    solo_keys_.remove_if([&](const event::NoteOn& note) { return matches(off, note); });
    for_each_voice([&](Voice& voice) {
        if (voice.state != State::Held || !matches(off, voice.note)) return;
        voice.release_velocity = off.velocity;
        key_up(voice, offset);
        voice.player->express(voice.slot, channels_.expression_of(voice));
    });
}

void Keyboard::damp(const event::NoteOff& off, int offset) {
    lift(off, offset);
    for_each_voice([&](Voice& voice) {
        if (voice.state == State::Pedalled && matches(off, voice.note)) release(voice, offset);
    });
}

void Keyboard::control(const event::ChannelControl& change, int offset) {
    using event::Control;
    const auto reached = [&](const event::NoteOn& note) { return on_channel(note, change.channel); };
    const bool catching =
        change.control == Control::Sostenuto && change.value != 0 && !channels_[change.channel].sostenuto;
    channels_.set(change);
    if (change.control == Control::AllNotesOff || change.control == Control::AllSoundOff) solo_keys_.remove_if(reached);
    if (change.control == Control::AllSoundOff) {
        pool_.fade_if([&](const Voice& voice) {
            return voice.part == part_ && voice.state != State::Drone && reached(voice.note);
        });
    }
    for_each_voice([&](Voice& voice) {
        if (reached(voice.note)) {
            if (catching) voice.sostenuto = voice.state == State::Held;
            if (change.control == Control::AllNotesOff && voice.state == State::Held) key_up(voice, offset);
            if (change.control == Control::Pressure) voice.pressure = change.value;
            if (change.control == Control::Timbre) voice.timbre = change.value;
            if (change.control == Control::ResetControls) voice.pressure = voice.timbre = 0;
        }
        if (voice.state == State::Pedalled && !channels_.holds(voice)) release(voice, offset);
        voice.player->express(voice.slot, channels_.expression_of(voice));
    });
}

void Keyboard::control(const event::NoteControl& change) {
    using event::Control;
    if (change.control == Control::Pressure) channels_.note_latest(Expression::Pressure, change.value);
    if (change.control == Control::Timbre) channels_.note_latest(Expression::Timbre, change.value);
    for_each_voice([&](Voice& voice) {
        if (voice.state == State::Drone || !matches(change.note, voice.note)) return;
        if (change.control == Control::Detune) voice.detune = change.value;
        if (change.control == Control::Pressure) voice.pressure = change.value;
        if (change.control == Control::Timbre) voice.timbre = change.value;
        voice.player->express(voice.slot, channels_.expression_of(voice));
    });
}

void Keyboard::drone(const event::Drone& drone, const Playing& playing) {
    const float pitch = 69 + 12 * std::log2(drone.frequency / 440);
    bool sounding = false;
    pool_.interrupted_drones.reset(part_);
    for_each_voice([&](Voice& voice) {
        if (voice.state != State::Drone) return;
        if (!drone.on || voice.player != &playing.player) return release(voice, playing.offset);
        voice.detune = pitch - voice.note.key;  // as a bend, which is smoothed
        voice.player->express(voice.slot, channels_.expression_of(voice));
        sounding = true;
    });
    if (drone.on && !sounding) start({.note = {.key = pitch}, .state = State::Drone}, pitch, false, playing);
}

void Keyboard::restore_drone(const event::Drone& drone, const Playing& playing) {
    if (pool_.interrupted_drones[part_] && pool_.has_room(part_, playing.polyphony)) this->drone(drone, playing);
}

void Keyboard::retune() {
    for_each_voice([&](Voice& voice) {
        const float pitch = tuning_.pitch_of(voice.note);
        if (voice.state != State::Drone && !std::isnan(pitch)) voice.player->move(voice.slot, pitch, true);
    });
}

void Keyboard::panic() {
    channels_.lift_pedals();
    solo_keys_.clear();
    pool_.fade_if([&](const Voice& voice) { return voice.part == part_; });
}

Voice& Keyboard::start(Voice voice, float pitch, bool glide, const Playing& playing) {
    voice.player = &playing.player;
    voice.part = part_;
    const float from = glide && channels_.portamento() ? last_pitch_.value_or(pitch) : pitch;
    const NoteStart note{pitch, from, draw(seed_, notes_started_++), playing.offset, channels_.expression_of(voice)};
    return pool_.start(voice, note, playing.polyphony);
}

bool Keyboard::take_over_solo(const event::NoteOn& note, const Playing& playing) {
    bool taken = false;
    for_each_voice([&](Voice& voice) {
        if (taken || !voice.solo || voice.player != &playing.player) return;
        const bool joined = legato_ && voice.state != State::Released;
        if (!joined && !voice.player->strike(voice.slot, playing.offset)) return;
        event::NoteOn played = note;
        if (joined) played.velocity = voice.note.velocity;
        hand_over(voice, played, joined || !legato_);
        taken = true;
    });
    return taken;
}

void Keyboard::hand_over(Voice& voice, const event::NoteOn& note, bool glide) {
    voice.note = note;
    voice.state = State::Held;
    voice.sostenuto = false;
    voice.detune = voice.release_velocity = 0;
    if (const float pitch = tuning_.pitch_of(note); !std::isnan(pitch)) {
        voice.player->move(voice.slot, pitch, glide && channels_.portamento());
        last_pitch_ = pitch;
    }
    voice.player->express(voice.slot, channels_.expression_of(voice));
}

void Keyboard::key_up(Voice& voice, int offset) {
    if (voice.solo && !solo_keys_.empty()) {
        event::NoteOn earlier = solo_keys_.newest();
        if (legato_) earlier.velocity = voice.note.velocity;
        if (!legato_) voice.player->strike(voice.slot, offset);
        hand_over(voice, earlier, true);
    } else if (channels_.holds(voice)) {
        voice.state = State::Pedalled;
    } else {
        release(voice, offset);
    }
}

void Keyboard::release(Voice& voice, int offset) {
    if (voice.state == State::Released) return;
    voice.state = State::Released;
    voice.player->release(voice.slot, offset);
}

}  // namespace rumore
