#include "session/midi_actions.h"

#include "core/notes/controllers.h"
#include "core/notes/sequencer.h"
#include "store/midi_tuning.h"
#include "store/programs.h"
#include "store/score.h"
#include "support/log.h"

namespace rumore {
namespace {

using MidiKind = MidiMessage::Kind;

Reach::Lanes lanes_of(PartSet parts) { return {parts.to_ulong()}; }
PartSet parts_of(Reach::Lanes lanes) { return {(lanes & Reach::kEveryPart).to_ulong()}; }

void retune(Rack& rack, std::span<const std::uint8_t> sysex, std::uint64_t frame) {
    const std::map<int, float> pitches = read_tuning_message(sysex);
    if (pitches.empty()) return;
    Tuning tuning = rack.scene().tuning;
    for (const auto& [key, pitch] : pitches) tuning.keys[key] = pitch;
    rack.retune(tuning, frame);
}

void change_program(const Request& request, int part, int bank, int program) {
    if (request.rack().scene().parts[part][Setup::ProgramChange] == 0) return;
    const Program* found = find_program(request.session.config.programs, bank, program);
    if (found == nullptr) return log::warn("the table of programs has no bank {} program {}", bank, program);
    if (found->patch.empty()) return;
    request.controller.submit(request.client, {part_prefix(part) + "/patch/load", {found->patch}}, request.timing);
}

/// The engine sets these by itself. The value is sent as well if another change of it may have crossed this one, so
/// that the engine ends on the value that the scene has.
void record_controller(const Request& request, int part, const MidiMessage& message, std::uint64_t played_at) {
    static const PatchControllers patch_controllers;
    const auto value = static_cast<float>(message.value);
    Rack& rack = request.rack();
    const auto keep_engine_in_step = [&](ValueId id) {
        const bool live = request.timing.kind == Timing::Kind::AtOnce;
        if (!live) rack.engine().send_value(id, request.frame);
        if (live && rack.engine().sent_near(id, played_at)) rack.engine().repeat_value(id);
    };
    if (const auto change = patch_controllers.change_of(message.number, value)) {
        const ValueId id{ValueId::Kind::Patch, part, change->index};
        rack.record(id, change->value);
        return keep_engine_in_step(id);
    }
    const bool volume = message.number == midi::kVolume;
    if (!volume && message.number != midi::kPan) return;
    if (!rack.routing().route(part, message.channel).value_or(MidiRouting::Route()).rules_part) return;
    const ValueId id = ValueId::of(part, volume ? Setup::Volume : Setup::Pan);
    if (volume) rack.engine().midi_gains[part] = volume_gain(value);
    rack.record_midi_mix(id, volume ? 20 * std::log10(std::max(volume_gain(value), 1e-6F)) : pan_position(value));
    keep_engine_in_step(id);
}

void record_transport(const Request& request, int part, bool running) {
    const PartScene& scene = request.rack().scene().parts[part];
    if (running && (scene[Setup::Enabled] == 0 || !follows_transport(scene.patch.values))) return;
    const ValueId id = ValueId::of(part, Setup::SequencerRun);
    request.rack().record(id, running ? 1 : 0);
    request.rack().engine().in_order(id, request.frame);
}

void press_button(const Request& request, const std::string& message) {
    Command command = parse_command(message);
    // Learning refuses it, but a scene's file may have anything.
    if (command.address.ends_with("/midi")) throw Error("a button cannot send MIDI, since it could press itself");
    request.controller.submit(request.client, std::move(command), request.timing);
}

void move_learned(const Request& request, const MidiMessage& message) {
    const bool can_echo = message.kind == MidiKind::LearnedControl || message.kind == MidiKind::Nrpn;
    if (can_echo && request.session.midi_map.feedback().take_echo(message, request.session.host.now())) return;
    std::vector<std::string> fired;
    const bool mapped = request.session.midi_map.move(message, request.frame, fired);
    for (const std::string& text : fired) press_button(request, text);
    // It was decoded just before it was forgotten, or just after another control had ended the learning.
    if (!mapped && message.kind == MidiKind::LearnedControl && message.entry == MidiMessage::Entry::Msb) {
        request.rack().engine().play_midi({.kind = MidiKind::Control,
                                           .channel = message.channel,
                                           .number = message.number,
                                           .value = static_cast<double>(message.data)},
                                          kAllParts, request.moment());
    }
}

/// `parts` are those that take the message. `played_at` is its frame, if the engine has played it already.
void apply_to_session(const Request& request, const MidiMessage& message, PartSet parts, std::uint64_t played_at) {
    Rack& rack = request.rack();
    if (message.from_clock() && rack.scene()[Global::Clock] != static_cast<float>(message.clock)) return;
    if (message.learned()) return move_learned(request, message);
    switch (message.kind) {
    case MidiKind::BendRange:
    case MidiKind::MpeZone:
    case MidiKind::ResetMaster: return rack.record_layout(message);
    case MidiKind::Tempo: return rack.record_tempo(static_cast<float>(message.value));
    default: break;
    }
    for (int part = 0; part < kParts; ++part) {
        if (!parts[part]) continue;
        if (message.kind == MidiKind::Control) record_controller(request, part, message, played_at);
        if (message.kind == MidiKind::ResetParts) rack.forget_midi_mix(part, request.frame);
        if (request.session.general_midi.on()) {
            request.session.general_midi.receive(request, part, message);
        } else if (message.kind == MidiKind::Program) {
            change_program(request, part, message.data, message.number);
        }
        if (message.kind >= MidiKind::Start) record_transport(request, part, message.kind != MidiKind::Stop);
    }
}

Reach reach_of_midi(const Session& session, const MidiMessage& message, PartSet parts) {
    if (message.per_part()) return {lanes_of(parts), lanes_of(parts), Reach::Kind::Plays, true};
    if (!message.learned()) return {};
    const Reach::Lanes lanes = session.midi_map.lanes_of(message);
    return {lanes, lanes};
}

/// A program change may press a button or call a scene, whichever parts listen to it. Returns false if it is for them.
bool call_by_program(Controller& controller, Client& client, MidiMessage message, Timing timing) {
    if (message.kind != MidiKind::Program) return false;
    const Session& session = controller.session;
    message.kind = MidiKind::LearnedProgram;
    if (session.midi_map.takes(message)) {
        if (!message.repeated)
            controller.submit(client, reach_of_midi(session, message, {}), timing,
                              [message](const Request& request, Reach::Lanes) { move_learned(request, message); });
        return true;
    }
    if (session.general_midi.on()) return false;
    const Program* found = find_program(session.config.programs, message.data, message.number);
    if (found == nullptr || found->scene.empty()) return false;
    if (!message.repeated) controller.submit(client, {"/scene/load", {found->scene}}, timing);
    return true;
}

/// Watches a client that has sent Active Sensing. A /midi with no bytes is scheduled for when its time is up.
void watch_sensing(const Request& request, MidiDecoder& decoder, bool heard) {
    const std::optional<double> deadline = decoder.deadline();
    const double now = request.timing.time;
    if (!deadline) return;
    if (!heard && now >= *deadline)
        return decoder.release_all([&](const MidiMessage& message) { submit_midi(request, message); });
    if (now < request.client.next_sensing_check) return;
    request.client.next_sensing_check = *deadline;
    request.controller.schedule(request.client, {"/midi", {}}, *deadline);
}

}  // namespace

void submit_midi_bytes(const Request& request, std::span<const std::uint8_t> bytes) {
    std::shared_ptr<MidiDecoder>& decoder = request.client.midi;
    if (!decoder) decoder = std::make_shared<MidiDecoder>();
    for (const std::uint8_t byte : bytes) {
        const MidiMessages decoded = decoder->feed(byte, request.timing.time, request.rack().learned());
        if (!decoded.sysex.empty()) retune(request.rack(), decoded.sysex, request.frame);
        for (const MidiMessage& message : decoded) submit_midi(request, message);
    }
    watch_sensing(request, *decoder, !bytes.empty());
    if (decoder->take_overflow()) throw Error("a SysEx is over the limit of 64 KiB");
}

void submit_midi(const Request& request, const MidiMessage& message, PartSet parts) {
    if (call_by_program(request.controller, request.client, message, request.timing)) return;
    request.controller.submit(
        request.client, reach_of_midi(request.session, message, parts), request.timing,
        [message](const Request& now, Reach::Lanes lanes) {
            now.rack().engine().play_midi(message, parts_of(lanes), now.moment());
            const PartSet takers = message.from_clock() ? kAllParts : now.rack().routing().listeners(message.channel);
            apply_to_session(now, message, parts_of(lanes) & takers, 0);
        });
}

bool LiveMidiClient::poll(Controller& controller) {
    Session& session = controller.session;
    Synth* const synth = session.rack.engine().synth();
    if (synth == nullptr) return false;
    for (MidiReport report; synth->link.reports.try_dequeue(report); ++taken_) {
        const MidiMessage& message = report.message;
        // A learned tap needs the time at which it was played, not that at which it was noticed.
        const std::uint64_t frames_ago =
            report.frame == 0 ? 0 : synth->frames() - std::min(report.frame, synth->frames());
        const Timing timing{session.host.now() - static_cast<double>(frames_ago) / synth->settings.rate,
                            Timing::Kind::AtOnce};
        for (SysexReport sysex; message.kind == MidiKind::Sysex && synth->link.sysex.try_dequeue(sysex);)
            retune(session.rack, std::span(sysex.bytes).first(sysex.size), 0);
        const Reach reach = reach_of_midi(session, message, report.parts);
        if (!call_by_program(controller, *this, message, timing)) {
            controller.submit(*this, reach, timing, [report](const Request& request, Reach::Lanes lanes) {
                apply_to_session(request, report.message, parts_of(lanes), report.frame);
            });
        }
        if (!message.may_load()) continue;
        controller.submit(*this, reach, timing, [](const Request& request, Reach::Lanes lanes) {
            for (int held = 0; held < kParts; ++held) {
                if (lanes[held]) request.rack().engine().send_after_load(held, message::ProgramDone{}, 0);
            }
        });
    }
    const bool busy = taken_ > 0;
    if (inbox.empty()) synth->link.reports_answered += std::exchange(taken_, 0);
    return busy;
}

}  // namespace rumore
