// The addresses that play.
#include <algorithm>
#include <cmath>

#include "session/midi_actions.h"
#include "session/typed_value.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore {
namespace {

using event::Control;

/// The negative ids above this one are the engine's own.
constexpr std::int32_t kFirstPlayId = kFirstArpeggioId - 1;

float key_of(const Request& request) {
    const double key = typed_key(request.command.arguments[0]);
    if (key < 0 || key >= kKeys) throw Error("the key must be from 0 to 127, not {}", key);
    return static_cast<float>(key);
}

/// A number from `min` to `max`, which is also what "100%" means.
float amount_of(const Request& request, std::size_t index, double min, double max) {
    return static_cast<float>(std::clamp(typed_share(request.command.arguments[index], max), min, max));
}

std::int32_t id_of(const Request& request, std::size_t index) {
    return index < request.count() ? request.integer(index, 0, INT32_MAX, "an id") : kNoId;
}

void play(const Request& request, const message::Action& action) {
    request.rack().engine().play(request.part, action, request.moment());
}

/// A player who strikes many keys is told once a second.
void explain_silence(const Request& request) {
    const std::string text = fmt::format("part {} is off, so its notes are silent; send {}/setup/enabled 1",
                                         request.part + 1, part_prefix(request.part));
    log::warn("{}", text);
    const double now = request.session.host.now();
    if (now < request.client.next_note_hint) return;
    request.client.next_note_hint = now + 1;
    request.client.hint(request.command.address, text);
}

void send_key(const Request& request, float key, float velocity, std::int32_t id,
              float release_velocity = event::NoteOff().velocity) {
    constexpr std::size_t kMostTracked = 4096;
    auto& notes = request.client.notes;
    if (velocity == 0) notes.erase({request.part, key, id});
    if (velocity > 0 && id >= kNoId && request.client.owns_notes && notes.size() < kMostTracked)
        notes.emplace(request.part, key, id);
    if (velocity == 0) return play(request, event::NoteOff{key, id, kWholePart, release_velocity});
    if (request.rack().scene().parts[request.part][Setup::Enabled] == 0) explain_silence(request);
    if (const auto note = admit(request.rack().routing().inputs[request.part], {key, velocity, id}))
        play(request, *note);
}

void note_on(const Request& request) {
    send_key(request, key_of(request), amount_of(request, 1, 0, 127), id_of(request, 2));
}

void note_off(const Request& request) {
    const std::int32_t id = request.count() > 2 ? request.integer(2, INT32_MIN, INT32_MAX, "an id") : kNoId;
    send_key(request, key_of(request), 0, id,
             request.count() > 1 ? amount_of(request, 1, 0, 127) : event::NoteOff().velocity);
}

/// The note has an id of its own, so that its end cannot cut short a later note on the same key.
void note_play(const Request& request) {
    const float key = key_of(request);
    const float velocity = amount_of(request, 1, 0, 127);
    const double seconds = std::min(typed_seconds(request.command.arguments[2]), 86400.0);
    if (seconds < 0) throw Error("a note cannot last {} seconds", seconds);
    if (velocity == 0) return send_key(request, key, 0, kNoId);
    std::int32_t& id = request.session.last_play_id;
    id = id > kFirstPlayId || id == INT32_MIN ? kFirstPlayId : id - 1;
    // The engine keeps the length of a note that is a little late. One whose tag is long past counts from now.
    constexpr double kLongPast = 0.5;
    Request start = request;
    if (const double soonest = request.session.host.soonest();
        request.timing.time < soonest - kLongPast || request.due == 0) {
        start.timing.time = std::max(request.timing.time, soonest);
        start.due = 0;
    }
    request.controller.schedule(request.client, {part_prefix(request.part) + "/note/off", {key, 0, id}},
                                start.timing.time + seconds);
    send_key(start, key, velocity, id);
}

void control_note(const Request& request, Control control, double min, double max) {
    play(request,
         event::NoteControl{{.id = id_of(request, 0)},
                            control == Control::Detune ? request.number(1, min, max) : amount_of(request, 1, min, max),
                            control});
}

void control_part(const Request& request, Control control, double min) {
    play(request, event::ChannelControl{control, amount_of(request, 0, min, 1)});
}

void control_change(const Request& request) {
    const auto controller = static_cast<std::uint16_t>(request.integer(0, 0, 127, "the controller"));
    submit_midi(request,
                {.kind = MidiMessage::Kind::Control, .number = controller, .value = amount_of(request, 1, 0, 127)},
                PartSet().set(request.part));
}

void midi_bytes(const Request& request) {
    Bytes bytes;
    for (std::size_t index = 0; index < request.count(); ++index) {
        if (const auto* blob = std::get_if<Bytes>(&request.command.arguments[index])) {
            bytes.insert(bytes.end(), blob->begin(), blob->end());
        } else {
            bytes.push_back(static_cast<std::uint8_t>(request.integer(index, 0, 255, "a MIDI byte")));
        }
    }
    submit_midi_bytes(request, bytes);
}

void tap(const Request& request) {
    if (request.rack().scene()[Global::Clock] != 0)
        throw Error("an outside clock is in charge; send /master/clock internal first");
    if (const auto tempo = request.session.taps.tap(request.timing.time))
        request.rack().set(ValueId::of(Global::Tempo), static_cast<float>(*tempo), {request.frame});
}

/// An outside clock keeps the beat to itself, even while a MIDI file plays.
void set_beat(const Request& request) {
    const double beat = number_of(request.command.arguments[0]);
    if (beat < 0 || beat > 1e9) throw Error("the beat must be from 0 to 1e9, not {}", beat);
    if (request.rack().scene()[Global::Clock] == 0)
        request.rack().engine().send(event::Beat{beat, true}, request.frame);
}

using enum Action::Order;

constexpr std::array kNoteActions{
    Action{"/midi", "[bytes]...", midi_bytes, PlaysMidi},
    Action{"/note/on", "key velocity [id]", note_on, PlaysPart},
    Action{"/note/off", "key [velocity [id]]", note_off, PlaysPart},
    Action{"/note/play", "key velocity seconds", note_play, PlaysPart},
    Action{"/note/pitch", "id semitones",
           [](const Request& request) { control_note(request, Control::Detune, -128, 128); }, PlaysPart},
    Action{"/note/pressure", "id value", [](const Request& request) { control_note(request, Control::Pressure, 0, 1); },
           PlaysPart},
    Action{"/note/timbre", "id value", [](const Request& request) { control_note(request, Control::Timbre, 0, 1); },
           PlaysPart},
    Action{"/cc", "controller value", control_change, PlaysPart},
    Action{"/bend", "value", [](const Request& request) { control_part(request, Control::Bend, -1); }, PlaysPart},
    Action{"/pressure", "value", [](const Request& request) { control_part(request, Control::Pressure, 0); },
           PlaysPart},
    Action{"/master/tap", "", tap, ChangesMaster, Action::Kind::Trigger},
    Action{"/master/beat", "position", set_beat, ChangesMaster},
    Action{"/panic", "", [](const Request& request) { request.controller.panic(request.frame); }, StopsScene,
           Action::Kind::Trigger},
};

}  // namespace

std::span<const Action> note_actions() { return kNoteActions; }

void press_key(const Request& request, std::string_view key) {
    const double number = parse_number(key).value_or(-1);
    if (!(number >= 0 && number < kKeys) || request.count() != 1)
        throw Error("expected /key/K value, with K from 0 to 127 and a value from 0 to 1");
    send_key(request, static_cast<float>(number), 127 * amount_of(request, 0, 0, 1), kNoId);
    if (!request.client.connected()) request.session.surfaces.heard_from(request.client);
}

}  // namespace rumore
