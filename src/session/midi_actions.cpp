#include "session/midi_actions.h"

#include "core/notes/controllers.h"
#include "core/notes/sequencer.h"
#include "store/midi_tuning.h"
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
    const std::vector<Program>& table = request.session.config.programs;
    const auto find = [&](int in_bank) {
        return std::ranges::find_if(
            table, [&](const Program& entry) { return entry.bank == in_bank && entry.program == program; });
    };
    // Many keyboards send only the upper byte, and call that the bank.
    auto found = find(bank);
    if (found == table.end() && bank % 128 == 0) found = find(bank / 128);
    if (found == table.end()) return log::warn("the table of programs has no bank {} program {}", bank, program);
    request.controller.submit(request.client, {part_prefix(part) + "/patch/load", {found->patch}}, request.timing);
}

/// The engine sets these by itself. The value is sent as well if another change of it may have crossed this one, so
/// that the engine ends on the value that the scene has.
void record_controller(const Request& request, int part, const MidiMessage& message, std::uint64_t played_at) {
    static const PatchControllers patch_controllers;
    const auto value = static_cast<float>(message.value);
    const auto record = [&](ValueId id, float to) {
        Rack& rack = request.rack();
        const bool live = request.timing.kind == Timing::Kind::AtOnce;
        rack.record(id, to);
        if (!live) rack.engine().send_value(id, request.frame);
        if (live && rack.engine().sent_near(id, played_at)) rack.engine().repeat_value(id);
    };
    if (message.number == midi::kVolume) record(ValueId::of(part, Setup::Volume), volume_decibels(value));
    if (message.number == midi::kPan) record(ValueId::of(part, Setup::Pan), pan_position(value));
    if (const auto change = patch_controllers.change_of(message.number, value))
        record({ValueId::Kind::Patch, part, change->index}, change->value);
}

void record_transport(const Request& request, int part, bool running) {
    const PartScene& scene = request.rack().scene().parts[part];
    if (running && (scene[Setup::Enabled] == 0 || !follows_transport(scene.patch.values))) return;
    const ValueId id = ValueId::of(part, Setup::SequencerRun);
    request.rack().record(id, running ? 1 : 0);
    request.rack().engine().in_order(id, request.frame);
}

void record_zone(Rack& rack, const MidiMessage& message) {
    rack.routing().configure_zone(message.channel, message.number);
    for (int part = 0; part < kParts; ++part)
        rack.record(ValueId::of(part, Setup::Mpe), rack.routing().inputs[part].mpe ? 1 : 0);
}

void move_learned(const Request& request, const MidiMessage& message) {
    std::vector<std::string> fired;
    const bool mapped = request.session.midi_map.move(message, request.frame, fired);
    for (std::string& address : fired)
        request.controller.submit(request.client, {std::move(address), {}}, request.timing);
    // It was decoded just before it was forgotten, or just after another control had ended the learning.
    if (!mapped && message.kind == MidiKind::LearnedControl && !message.refines) {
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
    switch (message.kind) {
    case MidiKind::LearnedControl:
    case MidiKind::Nrpn: return move_learned(request, message);
    case MidiKind::BendRange: return rack.routing().set_bend_range(message.channel, static_cast<float>(message.value));
    case MidiKind::MpeZone: return record_zone(rack, message);
    case MidiKind::Tempo: return rack.record_tempo(static_cast<float>(message.value));
    default: break;
    }
    for (int part = 0; part < kParts; ++part) {
        if (!parts[part]) continue;
        if (message.kind == MidiKind::Control) record_controller(request, part, message, played_at);
        if (message.kind == MidiKind::Program) change_program(request, part, message.data, message.number);
        if (message.kind >= MidiKind::Start) record_transport(request, part, message.kind != MidiKind::Stop);
    }
}

Reach reach_of_midi(const Session& session, const MidiMessage& message, PartSet parts) {
    if (message.per_part()) return {lanes_of(parts), lanes_of(parts), Reach::Kind::Plays, true};
    if (message.kind != MidiKind::LearnedControl && message.kind != MidiKind::Nrpn) return {};
    const Reach::Lanes lanes = session.midi_map.lanes_of(message);
    return {lanes, lanes};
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
    if (decoder->take_overflow()) throw Error("a SysEx is over the limit of 64 KiB");
}

void submit_midi(const Request& request, const MidiMessage& message, PartSet parts) {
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
        controller.submit(*this, reach, timing, [report](const Request& request, Reach::Lanes lanes) {
            apply_to_session(request, report.message, parts_of(lanes), report.frame);
        });
        if (message.kind != MidiKind::Program) continue;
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
