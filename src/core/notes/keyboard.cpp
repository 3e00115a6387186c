#include "core/notes/keyboard.h"

#include "core/dsp/hash.h"

namespace rumore {

namespace {

/// The soft pedal scales the velocity of new notes by this: 5 dB at a patch's full velocity sensitivity.
constexpr float kSoftPedal = 0.75F;

/// Channel pressure and timbre are copied to the notes, since messages for one note set the same values.
void follow_channel(const event::ChannelControl& change, Touch& touch) {
    using event::Control;
    if (change.control != Control::Detune) touch.set(change.control, change.value);
    if (change.control == Control::ResetControls || change.control == Control::ResetChannel) touch.pressure = 0;
    if (change.control == Control::ResetChannel) touch.timbre.reset();
}

}  // namespace

using State = Voice::State;

Keyboard::Stroke Keyboard::stroke_of(const event::NoteOn& note) {
    const ChannelControls::Channel& channel = channels_[note.channel];
    SoloKey key{note, {.pressure = channel.pressure, .timbre = channel.timbre}};
    if (channel.soft) key.velocity *= kSoftPedal;
    const std::optional<float> source_key = channels_.take_glide_source(note.channel);
    std::optional<float> from;
    if (source_key) from = tuning_.pitch_of({.key = *source_key, .transpose = note.transpose});
    if (from && std::isnan(*from)) from.reset();
    return {key, source_key, from};
}

void Keyboard::press(const event::NoteOn& note, const Playing& playing) {
    if (!playing.zones.empty()) return press_zones(note, playing);
    const float pitch = tuning_.pitch_of(note);
    if (std::isnan(pitch)) return;
    auto [key, source_key, from] = stroke_of(note);
    const bool solo = playing.mode != engine::VoiceMode::Poly;
    legato_ = playing.mode == engine::VoiceMode::Legato;
    if (solo) {
        solo_keys_.push(key);
        if (take_over_solo(key, from, playing)) return;
    } else {
        solo_keys_.clear();
    }
    for_each_voice([&](Voice& voice) {
        if (voice.state != State::Drone && (replaces(note, voice.note) || (solo && voice.solo)))
            release(voice, playing.offset);
    });
    if (!solo && source_key && take_over_source(key, *source_key, nullptr)) return;
    std::optional<float>& last_on_channel = last_pitches_[channels_.zone_of(note.channel)];
    if (!from && !legato_ && channels_.glides(note.channel)) from = solo ? last_pitch_ : last_on_channel;
    start({.note = static_cast<const event::NoteOn&>(key), .solo = solo, .touch = key.touch}, pitch, from, playing);
    last_on_channel = last_pitch_ = pitch;
}

void Keyboard::lift(const event::NoteOff& off, int offset) {
    solo_keys_.remove_if([&](const event::NoteOn& note) { return matches(off, note); });
    for_each_voice([&](Voice& voice) {
        if (voice.state != State::Held || !matches(off, voice.note)) return;
        voice.release_velocity = off.velocity;
        key_up(voice, offset);
        express(voice);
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
    for (SoloKey& key : solo_keys_.keys()) {
        if (reached(key)) follow_channel(change, key.touch);
    }
    for_each_voice([&](Voice& voice) {
        if (reached(voice.note)) {
            if (catching && voice.state == State::Held) channels_.catch_key(change.channel, voice.note);
            if (change.control == Control::AllNotesOff && voice.state == State::Held) key_up(voice, offset);
            if (!voice.last_bend || change.channel == kWholePart) follow_channel(change, voice.touch);
        }
        if (voice.state == State::Pedalled && !channels_.holds(voice.note)) release(voice, offset);
        express(voice);
    });
}

void Keyboard::control(const event::NoteControl& change) {
    using event::Control;
    if (change.control == Control::Pressure) channels_.note_latest(Expression::Pressure, change.value);
    if (change.control == Control::Timbre) channels_.note_latest(Expression::Timbre, change.value);
    for (SoloKey& key : solo_keys_.keys()) {
        if (matches(change.note, key)) key.touch.set(change.control, change.value);
    }
    // While a key is down again, the tails of its earlier notes are no longer under the finger.
    bool down = false;
    for_each_voice([&](const Voice& voice) { down |= voice.state == State::Held && matches(change.note, voice.note); });
    for_each_voice([&](Voice& voice) {
        if (voice.state == State::Drone || !matches(change.note, voice.note)) return;
        if (change.note.id == kNoId && voice.state != State::Held && (down || voice.last_bend)) return;
        voice.touch.set(change.control, change.value);
        express(voice);
    });
}

std::optional<LastTouch> Keyboard::last_touch(std::uint8_t channel) const {
    if (!channels_.is_member(channel)) return std::nullopt;
    return LastTouch{channels_[channel].bend, channels_[channel].pressure, channels_[channel].timbre};
}

void Keyboard::detach(std::int32_t id, const LastTouch& touch) {
    for_each_voice([&](Voice& voice) {
        if (voice.note.id != id) return;
        voice.last_bend = touch.bend;
        voice.touch.pressure = touch.pressure;
        voice.touch.timbre = touch.timbre;
        express(voice);
    });
}

void Keyboard::drone(const event::Drone& drone, const Playing& playing) {
    const float pitch = 69 + 12 * std::log2(drone.frequency / 440);
    pool_.interrupted_drones.reset(part_);
    if (!playing.zones.empty()) return drone_zones(drone, pitch, playing);
    for_each_voice([&](Voice& voice) {
        if (voice.state == State::Drone && (!drone.on || voice.player != &playing.player))
            release(voice, playing.offset);
    });
    if (drone.on) hold_drone(pitch, playing);
}

void Keyboard::hold_drone(float pitch, const Playing& playing) {
    bool sounding = false;
    for_each_voice([&](Voice& voice) {
        if (voice.state != State::Drone || voice.player != &playing.player) return;
        voice.touch.detune = pitch - voice.note.key;  // as a bend, which is smoothed
        express(voice);
        sounding = true;
    });
    if (!sounding) start({.note = {.key = pitch}, .state = State::Drone}, pitch, std::nullopt, playing);
}

void Keyboard::restore_drone(const event::Drone& drone, const Playing& playing) {
    if (pool_.interrupted_drones[part_] && pool_.has_room(part_, playing.polyphony)) this->drone(drone, playing);
}

void Keyboard::retune() {
    for_each_voice([&](Voice& voice) {
        const float pitch = pitch_of(voice.note, voice.zone);
        if (voice.state != State::Drone && !std::isnan(pitch)) voice.player->move(voice.slot, pitch, true);
    });
}

void Keyboard::panic() {
    channels_.lift_pedals();
    solo_keys_.clear();
    pool_.fade_if([&](const Voice& voice) { return voice.part == part_; });
}

void Keyboard::start(Voice voice, float pitch, std::optional<float> glide_from, const Playing& playing) {
    voice.player = &playing.player;
    voice.zone = playing.zone;
    voice.part = part_;
    const NoteStart note{pitch, glide_from.value_or(pitch), draw(seed_, notes_started_++), playing.offset,
                         channels_.expression_of(voice)};
    pool_.start(voice, note, playing.polyphony);
}

bool Keyboard::take_over_solo(const SoloKey& key, std::optional<float> source_pitch, const Playing& playing) {
    bool taken = false;
    for_each_voice([&](Voice& voice) {
        if (taken || !voice.solo || voice.player != &playing.player) return;
        // Under a pedal another key slides, but the same key again would do nothing unless it struck.
        const bool repeated = voice.state == State::Pedalled && voice.note.key == key.key;
        const bool joined = legato(voice) && voice.state != State::Released && !repeated;
        if (!joined && !voice.player->strike(voice.slot, playing.offset)) return;
        SoloKey played = key;
        if (joined) played.velocity = voice.note.velocity;
        if (source_pitch) voice.player->move(voice.slot, *source_pitch, false);
        hand_over(voice, played, source_pitch || ((joined || !legato(voice)) && channels_.glides(key.channel)));
        taken = true;
    });
    return taken;
}

/// After Portamento Control, a note that still sounds on the source key glides to the new one with no new attack.
bool Keyboard::take_over_source(const SoloKey& key, float source_key, const ZonePlayer* zone) {
    bool taken = false;
    for_each_voice([&](Voice& voice) {
        const bool sounds = voice.state == State::Held || voice.state == State::Pedalled;
        if (taken || !sounds || voice.zone != zone || voice.note.key != source_key || voice.note.channel != key.channel)
            return;
        SoloKey played = key;
        played.velocity = voice.note.velocity;
        hand_over(voice, played, true);
        taken = true;
    });
    return taken;
}

void Keyboard::hand_over(Voice& voice, const SoloKey& key, bool glide) {
    voice.note = static_cast<const event::NoteOn&>(key);
    voice.state = State::Held;
    voice.touch = key.touch;
    voice.last_bend.reset();
    voice.release_velocity = 0;
    if (const float pitch = pitch_of(key, voice.zone); !std::isnan(pitch)) {
        voice.player->move(voice.slot, pitch, glide);
        last_pitches_[channels_.zone_of(key.channel)] = last_pitch_ = pitch;
        if (voice.zone != nullptr) voice.zone->last_pitch = pitch;
    }
    express(voice);
}

/// The key that a mono or legato voice returns to when its own comes up, or null.
const Keyboard::SoloKey* Keyboard::earlier_key(const Voice& voice) {
    const SoloKey* newest = nullptr;
    for (const SoloKey& key : solo_keys_.keys()) {
        if (voice.solo && (voice.zone == nullptr || voice.zone->takes(key))) newest = &key;
    }
    return newest;
}

void Keyboard::key_up(Voice& voice, int offset) {
    if (voice.zone != nullptr && voice.zone->settings.one_shot) return release(voice, offset);
    if (const SoloKey* held = earlier_key(voice)) {
        SoloKey earlier = *held;
        if (legato(voice)) earlier.velocity = voice.note.velocity;
        if (!legato(voice)) voice.player->strike(voice.slot, offset);
        hand_over(voice, earlier, channels_.glides(earlier.channel));
    } else if (channels_.holds(voice.note)) {
        voice.state = State::Pedalled;
        leave_channel(voice);
    } else {
        release(voice, offset);
    }
}

void Keyboard::leave_channel(Voice& voice) const {
    if (!voice.last_bend && channels_.is_member(voice.note.channel))
        voice.last_bend = channels_[voice.note.channel].bend;
}

void Keyboard::release(Voice& voice, int offset) const {
    if (voice.state == State::Released) return;
    voice.state = State::Released;
    leave_channel(voice);
    voice.player->release(voice.slot, offset);
}

}  // namespace rumore
