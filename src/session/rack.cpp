#include "session/rack.h"

#include <algorithm>
#include <cmath>

namespace rumore {
namespace {
float gain_of(float decibels) { return std::pow(10.0F, decibels / 20); }
}  // namespace

void Rack::attach(Engine* engine) {
    engine_ = engine;
    loaded_.reset();
    std::ranges::fill(last_frames_, 0);
    furthest_frame_ = 0;
    for (const Global which : {Global::Volume, Global::Tempo, Global::Reference}) apply(ValueId::of(which), 0);
    for (int part = 0; part < kParts; ++part) apply_setup(part, Setup::Enabled, 0);
}

void Rack::set(ValueId id, float value, const Cue& cue) {
    feedback_.confirmed(id, cue.origin);
    value = id.parameter().constrain(value);
    if (value == at(id)) return;
    at(id) = value;
    if (id.kind != ValueId::Kind::Setup || id.index < static_cast<std::size_t>(Setup::DroneOn)) ++revision_;
    apply(id, in_order(id, cue.frame));
    feedback_.changed(id, cue.origin);
}

void Rack::load(int part, const std::string& name, const Patch& patch, std::uint64_t frame) {
    for (ValueId id{ValueId::Kind::Patch, part, 0}; id.index < patch.values.size(); ++id.index) {
        if (patch.values[id.index] != at(id)) feedback_.changed(id, nullptr);
    }
    scene_.parts[part].patch = patch;
    ++revision_;
    rename(part, name);
    if (loaded_[part]) send_patch(part, frame);
}

void Rack::edit(int part, const Patch& before, const Patch& after, std::uint64_t frame) {
    for (ValueId id{ValueId::Kind::Patch, part, 0}; id.index < after.values.size(); ++id.index) {
        if (after.values[id.index] != before.values[id.index]) set(id, after.values[id.index], {frame});
    }
    const auto update = [&](auto member) {
        if (after.*member == before.*member) return;
        scene_.parts[part].patch.*member = after.*member;
        ++revision_;
    };
    for (const auto member : {&Patch::name, &Patch::description, &Patch::author}) update(member);
    for (const auto member : {&Patch::tags, &Patch::macro_names}) update(member);
}

void Rack::rename(int part, const std::string& name) {
    if (scene_.parts[part].patch_name == name) return;
    scene_.parts[part].patch_name = name;
    ++revision_;
    feedback_.renamed(part);
}

void Rack::load_scene(const Scene& scene, std::uint64_t frame) {
    for (int part = 0; part < kParts; ++part) {
        const PartScene& wanted = scene.parts[part];
        if (wanted.patch != scene_.parts[part].patch) load(part, wanted.patch_name, wanted.patch, frame);
        rename(part, wanted.patch_name);
    }
    for (std::size_t number = 0; number < ValueId::count(); ++number) {
        const ValueId id = ValueId::numbered(number);
        const bool performing = id.kind == ValueId::Kind::Setup && id.index >= static_cast<std::size_t>(Setup::DroneOn);
        if (id.kind != ValueId::Kind::Patch && !performing) set(id, value_in(scene, id), {frame});
    }
    retune(scene.tuning, frame);
    rebind(scene.bindings);
}

void Rack::retune(const Tuning& tuning, std::uint64_t frame) {
    scene_.tuning = tuning;
    ++revision_;
    send_tuning(in_order(ValueId::of(Global::Reference), frame));
}

void Rack::rebind(std::vector<Binding> bindings) {
    scene_.bindings = std::move(bindings);
    ++revision_;
}

void Rack::follow_tempo(float tempo, std::uint64_t frame) {
    const ValueId id = ValueId::of(Global::Tempo);
    tempo = id.parameter().constrain(tempo);
    send_global(event::Tempo{tempo}, in_order(id, frame));
    if (std::abs(tempo - at(id)) < 0.1F) return;
    at(id) = std::round(tempo * 10) / 10;
    feedback_.changed(id, nullptr);
}

void Rack::resume_sequencer(int part, std::uint64_t frame) {
    const ValueId id = ValueId::of(part, Setup::SequencerRun);
    if (std::exchange(at(id), 1.0F) == 0) feedback_.changed(id, nullptr);
    send(part, event::Sequencer{true, false}, in_order(id, frame));
}

void Rack::panic(std::uint64_t frame) {
    for (int part = 0; part < kParts; ++part) {
        for (const Setup which : {Setup::DroneOn, Setup::SequencerRun}) set(ValueId::of(part, which), 0, {frame});
    }
    // Time-tagged notes may be with the engine already.
    if (furthest_frame_ > frame) send_global(event::Panic{}, furthest_frame_);
    send_global(event::Panic{}, frame);
}

void Rack::play(int part, event::NoteOn note, std::uint64_t frame) {
    const PartScene& setup = scene_.parts[part];
    const float key = std::round(note.key);
    if (setup[Setup::Enabled] == 0 || key < setup[Setup::KeyLow] || key > setup[Setup::KeyHigh]) return;
    note.transpose = static_cast<std::int8_t>(setup[Setup::Transpose]);
    send(part, note, frame);
}

void Rack::send(int part, const Event::Action& action, std::uint64_t frame) {
    if (!loaded_[part]) return;
    furthest_frame_ = std::max(furthest_frame_, frame);
    engine_->send({frame, static_cast<std::uint8_t>(part), action});
}

void Rack::send_global(const Event::Action& action, std::uint64_t frame) {
    if (engine_ != nullptr) engine_->send({frame, 0, action});
}

float& Rack::at(ValueId id) {
    if (id.kind == ValueId::Kind::Master) return scene_.master[id.index];
    PartScene& part = scene_.parts[id.part];
    return (id.kind == ValueId::Kind::Setup ? part.setup : part.patch.values)[id.index];
}

void Rack::apply(ValueId id, std::uint64_t frame) {
    if (id.kind == ValueId::Kind::Patch)
        return send(id.part, event::SetParameter{static_cast<ParameterIndex>(id.index), at(id)}, frame);
    if (id.kind == ValueId::Kind::Setup) return apply_setup(id.part, static_cast<Setup>(id.index), frame);
    switch (static_cast<Global>(id.index)) {
    case Global::Volume: return send_global(event::MasterGain{gain_of(at(id))}, frame);
    case Global::Reference: return send_tuning(frame);
    case Global::Tempo:
    case Global::Clock: return send_global(event::Tempo{scene_[Global::Tempo]}, frame);
    }
}

void Rack::apply_setup(int part, Setup which, std::uint64_t frame) {
    const PartScene& setup = scene_.parts[part];
    const bool on = setup[Setup::Enabled] != 0;
    const auto touches = [&](auto... some) { return which == Setup::Enabled || ((which == some) || ...); };
    if (on && !loaded_[part] && engine_ != nullptr) {
        loaded_.set(part);
        send_patch(part, frame);
    }
    // The part may never hear its pedal come up, or its wheel return.
    if (touches(Setup::Channel, Setup::Mpe)) send(part, event::ChannelControl{event::Control::ResetControls}, frame);
    if (touches() && !on) send(part, event::ChannelControl{event::Control::AllNotesOff}, frame);
    if (touches(Setup::Volume, Setup::Pan))
        send(part, event::PartMix{gain_of(setup[Setup::Volume]), setup[Setup::Pan]}, frame);
    if (touches(Setup::DroneOn, Setup::DroneFrequency))
        send(part, event::Drone{on && setup[Setup::DroneOn] != 0, setup[Setup::DroneFrequency]}, frame);
    if (touches(Setup::SequencerRun)) send(part, event::Sequencer{on && setup[Setup::SequencerRun] != 0}, frame);
}

void Rack::send_patch(int part, std::uint64_t frame) {
    const auto frames =
        std::span(last_frames_).subspan(ValueId{ValueId::Kind::Patch, part, 0}.number(), patch_table().size());
    frame = std::max(frame, std::ranges::max(frames));
    std::ranges::fill(frames, frame);
    engine_->load(part, scene_.parts[part].patch, frame);
}

void Rack::send_tuning(std::uint64_t frame) {
    const float shift = 12 * std::log2(scene_[Global::Reference] / 440);
    const std::array<float, kKeys> pitches = scene_.tuning.pitches();
    for (std::uint8_t key = 0; key < kKeys; ++key) send_global(event::TuneKey{key, pitches[key] + shift}, frame);
}

/// Time-tagged changes reach the engine early. One that is made after them must not land before them, or the engine
/// would end on another value than the scene.
std::uint64_t Rack::in_order(ValueId id, std::uint64_t frame) {
    std::uint64_t& last = last_frames_[id.number()];
    return last = std::max(last, frame);
}

}  // namespace rumore
