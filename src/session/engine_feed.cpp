#include "session/engine_feed.h"

#include "core/dsp/gain.h"
#include "session/feedback.h"

namespace rumore {

event::PartInput input_of(const PartScene& part) {
    return {.enabled = part[Setup::Enabled] != 0,
            .channel = static_cast<std::uint8_t>(part[Setup::Channel]),
            .key_low = static_cast<std::uint8_t>(part[Setup::KeyLow]),
            .key_high = static_cast<std::uint8_t>(part[Setup::KeyHigh]),
            .transpose = static_cast<std::int8_t>(part[Setup::Transpose]),
            .mpe = part[Setup::Mpe] != 0};
}

void EngineFeed::attach(Synth* synth) {
    synth_ = synth;
    loaded_.reset();
    std::ranges::fill(value_frames_, 0);
    load_frames_ = sound_frames_ = zone_frames_ = {};
    furthest_frame_ = 0;
    for (ValueId id{ValueId::Kind::Master}; id.index < master_table().size(); ++id.index) send_value(id, 0);
    send_midi_layout(0);
    for (int part = 0; part < kParts; ++part) {
        send_value(ValueId::of(part, Setup::Enabled), 0);
        if (trims_[part] != 0) send_trim(part, trims_[part], 0);
    }
}

void EngineFeed::send_value(ValueId id, std::uint64_t frame) {
    if (synth_ == nullptr) return;
    if (id.in_zone()) return send_zone_value(id, frame);
    frame = in_order(id, frame);
    if (id.kind == ValueId::Kind::Master) return send_master(id, frame);
    if (id.kind == ValueId::Kind::Setup) return send_setup(id.part, static_cast<Setup>(id.index), frame);
    play(id.part, event::SetParameter{static_cast<ParameterIndex>(id.index), value_in(scene_, id)}, {frame});
}

void EngineFeed::repeat_value(ValueId id) {
    const std::uint64_t last = value_frames_[id.number()];
    send_value(id, 0);
    value_frames_[id.number()] = last;
}

void EngineFeed::send_patch(int part, std::uint64_t frame) {
    if (!loaded_[part]) return;
    const auto frames =
        std::span(value_frames_).subspan(ValueId{ValueId::Kind::Patch, part, 0}.number(), patch_table().size());
    frame = not_before(std::max({std::ranges::max(frames), sound_frames_[part], zone_frames_[part]}), frame);
    load_frames_[part] = frame;
    std::ranges::fill(frames, std::max(frame, synth_->frames()));
    synth_->sender.load(part, scene_.parts[part].patch, frame, false);
}

void EngineFeed::send_sound(int part, std::size_t parameter, std::uint64_t frame) {
    if (!loaded_[part]) return;
    sound_frames_[part] = not_before(std::max(load_frames_[part], sound_frames_[part]), frame);
    synth_->sender.name_sound(part, parameter, sound_name(scene_.parts[part].patch.sounds, parameter),
                              sound_frames_[part]);
}

void EngineFeed::send_zone_sound(int part, int zone, std::size_t parameter, std::uint64_t frame) {
    if (!loaded_[part]) return;
    const std::string name = sound_name(scene_.parts[part].patch.zones[zone].patch.sounds, parameter);
    synth_->sender.name_sound(part, parameter, name, in_zone_order(part, frame), zone);
}

void EngineFeed::send_zones(int part, ZoneSpan replaced, std::span<const Zone> zones, std::uint64_t frame) {
    if (!loaded_[part]) return;
    load_frames_[part] = in_zone_order(part, frame);
    synth_->sender.replace_zones(part, replaced, zones, load_frames_[part]);
}

void EngineFeed::send_zone_value(ValueId id, std::uint64_t frame) {
    if (!loaded_[id.part]) return;
    const Zone& zone = scene_.parts[id.part].patch.zones[id.zone];
    const auto number = static_cast<std::uint8_t>(id.zone);
    const Moment moment{in_zone_order(id.part, frame)};
    if (id.kind == ValueId::Kind::Zone) return play(id.part, event::SetZone{number, zone}, moment);
    play(id.part, event::SetZoneParameter{number, static_cast<ParameterIndex>(id.index), value_in(zone, id)}, moment);
}

/// The engine knows zones by number, so all the changes of a part's zones must reach it in the order of the scene's.
std::uint64_t EngineFeed::in_zone_order(int part, std::uint64_t frame) {
    frame = not_before(std::max(load_frames_[part], zone_frames_[part]), frame);
    zone_frames_[part] = std::max(frame, synth_->frames());
    return frame;
}

void EngineFeed::build_ahead(std::span<const Scene* const> scenes) {
    if (synth_ == nullptr) return;
    std::vector<const Patch*> patches;
    for (std::size_t index = 0; index < scenes.size(); ++index) {
        for (int part = 0; part < kParts; ++part) {
            const PartScene& wanted = scenes[index]->parts[part];
            const bool sent = loaded_[part] ? wanted.patch != scene_.parts[part].patch : wanted[Setup::Enabled] != 0;
            // Only one of the scenes will be called, so they can share a build.
            const auto has_it = [&](const Scene* earlier) {
                return earlier->parts[part].patch == wanted.patch &&
                       (loaded_[part] || earlier->parts[part][Setup::Enabled] != 0);
            };
            if (sent && std::ranges::none_of(scenes.first(index), has_it)) patches.push_back(&wanted.patch);
        }
    }
    synth_->sender.prebuilder().expect(patches);
}

void EngineFeed::send_tuning(std::uint64_t frame) { send_value(ValueId::of(Global::Reference), frame); }

void EngineFeed::send_midi_layout(std::uint64_t frame) {
    send(message::RestoreZones{scene_.midi.zones}, frame);
    for (std::uint8_t channel = 1; channel <= 16; ++channel)
        send(message::RestoreBendRange{channel, scene_.midi.bend_ranges[channel]}, frame);
}

void EngineFeed::send_trim(int part, float decibels, std::uint64_t frame) {
    trims_[part] = decibels;
    send_after_load(part, ChannelStrip::Trim{gain_of(decibels)}, frame);
}

void EngineFeed::play(int part, const message::Action& action, Moment moment) {
    if (!loaded_[part]) return;
    const std::uint64_t frame = not_before(load_frames_[part], moment.frame);
    furthest_frame_ = std::max(furthest_frame_, frame);
    synth_->sender.send({frame, static_cast<std::uint8_t>(part), action, moment.due});
}

void EngineFeed::play_midi(const MidiMessage& message, PartSet parts, Moment moment) {
    if (synth_ == nullptr) return;
    // A part whose load is due later gets its own copy of the message, at the load's frame.
    for (int part = 0; part < kParts && message.per_part(); ++part) {
        if (!parts[part] || not_before(load_frames_[part], moment.frame) == moment.frame) continue;
        play(part, message::Midi{message, PartSet().set(part)}, moment);
        parts.reset(part);
    }
    furthest_frame_ = std::max(furthest_frame_, moment.frame);
    synth_->sender.send({moment.frame, 0, message::Midi{message, parts}, moment.due});
}

void EngineFeed::send(const message::Action& action, std::uint64_t frame, int part) {
    if (synth_ != nullptr)
        synth_->sender.send(
            {.frame = frame, .part = static_cast<std::uint8_t>(part), .action = action, .count_if_late = false});
}

void EngineFeed::send_after_load(int part, const message::Action& action, std::uint64_t frame) {
    if (synth_ == nullptr) return;
    frame = not_before(load_frames_[part], frame);
    furthest_frame_ = std::max(furthest_frame_, frame);
    send(action, frame, part);
}

void EngineFeed::panic(std::uint64_t frame) {
    // Time-tagged notes may be with the engine already.
    if (furthest_frame_ > frame) send(event::Panic{}, furthest_frame_);
    send(event::Panic{}, frame);
}

bool EngineFeed::sent_near(ValueId id, std::uint64_t frame) const {
    return synth_ != nullptr &&
           value_frames_[id.number()] + static_cast<std::uint64_t>(synth_->settings.rate / 4) > frame;
}

/// Time-tagged changes reach the engine early. One that is made after them must not land before them, or the engine
/// would end on another value than the scene.
std::uint64_t EngineFeed::in_order(ValueId id, std::uint64_t frame) {
    if (synth_ == nullptr) return frame;
    std::uint64_t& last = value_frames_[id.number()];
    frame = not_before(last, frame);
    last = std::max(frame, synth_->frames());
    return frame;
}

void EngineFeed::send_master(ValueId id, std::uint64_t frame) {
    const float value = value_in(scene_, id);
    if (const auto index = shared_effect_parameter(id.index))
        return send(event::SetSharedParameter{*index, value}, frame);
    switch (static_cast<Global>(id.index)) {
    case Global::Volume: return send(event::MasterGain{gain_of(value)}, frame);
    case Global::Clock:
        send(message::ChooseClock{static_cast<ClockSource>(static_cast<int>(value))}, frame);
        [[fallthrough]];
    case Global::Tempo: return send(event::Tempo{scene_[Global::Tempo]}, frame);
    case Global::Reference:
        const std::array<float, kKeys> pitches = scene_.tuning.pitches();
        for (std::uint8_t key = 0; key < kKeys; ++key)
            send(event::TuneKey{key, pitches[key] + 12 * std::log2(value / 440)}, frame);
    }
}

/// Turning a part on or off sends all of its set-up.
void EngineFeed::send_setup(int part, Setup which, std::uint64_t frame) {
    using enum Setup;
    const PartScene& setup = scene_.parts[part];
    const bool on = setup[Enabled] != 0;
    const auto send_for = [&](std::initializer_list<Setup> values, const message::Action& action) {
        if (which == Enabled || std::ranges::find(values, which) != values.end()) send_after_load(part, action, frame);
    };
    if (on && !loaded_[part]) {
        loaded_.set(part);
        send_patch(part, frame);
    }
    // A latched arpeggio has no key to wait for.
    const bool spare_notes = handing_over && (on || setup.patch.get("arp/latch") == 0);
    send_for({Channel, KeyLow, KeyHigh, Transpose, Mpe},
             spare_notes ? message::Action(message::HandOver{input_of(setup)}) : input_of(setup));
    send_for({ProgramChange}, message::AwaitPrograms{setup[ProgramChange] != 0});
    // The last notes of a part that a scene turns off keep the level and the place that they had.
    if (handing_over && !on && which != Enabled) return;
    send_for({Volume, Pan}, event::PartMix{midi_gains[part].value_or(gain_of(setup[Volume])), setup[Pan]});
    send_for({Output, Delay, Reverb},
             event::PartOutput{static_cast<std::uint8_t>(setup[Output] - 1), setup[Delay], setup[Reverb]});
    send_for({DroneOn, DroneFrequency}, event::Drone{on && setup[DroneOn] != 0, setup[DroneFrequency]});
    send_for({SequencerRun}, event::Sequencer{on && setup[SequencerRun] != 0});
}

/// A frame that has passed holds nothing back, since the engine takes late messages in the order of sending.
std::uint64_t EngineFeed::not_before(std::uint64_t earlier, std::uint64_t frame) const {
    return earlier > synth_->frames() ? std::max(earlier, frame) : frame;
}

}  // namespace rumore
