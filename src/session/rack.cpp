#include "session/rack.h"

#include <algorithm>
#include <cmath>

#include "core/patch/sound_names.h"

namespace rumore {

Rack::Rack(Host& host, Scene scene) : scene_(std::move(scene)), feedback_(host, scene_) {
    std::ranges::transform(scene_.parts, routing_.inputs.begin(), input_of);
    routing_.layout = scene_.midi;
    mark_bound_controllers();
}

void Rack::attach(Synth* synth) {
    engine_.attach(synth);
    set_learning(learned_.learning);
    learned_.bound.reset();
    mark_bound_controllers();
}

void Rack::set(ValueId id, float value, const Cue& cue) {
    feedback_.confirmed(id, cue.origin);
    const bool taken_from_midi = own_mix_.erase(id.number()) > 0;
    if (taken_from_midi) ++revision_;
    if (taken_from_midi && id.index == static_cast<std::size_t>(Setup::Volume)) engine_.midi_gains[id.part].reset();
    if (store(id, value, cue.origin) || taken_from_midi) engine_.send_value(id, cue.frame);
}

void Rack::set_sound(int part, std::size_t parameter, const std::string& name, const Cue& cue) {
    SoundNames& names = scene_.parts[part].patch.sounds;
    if (sound_name(names, parameter) == name) return;
    set_sound_name(names, parameter, name);
    ++revision_;
    feedback_.sound_named(part, parameter, cue.origin);
    engine_.send_sound(part, parameter, cue.frame);
}

void Rack::record(ValueId id, float value) { store(id, value, nullptr); }

void Rack::record_midi_mix(ValueId id, float value) {
    own_mix_.try_emplace(id.number(), at(id));
    const std::uint64_t revision = revision_;
    record(id, value);
    revision_ = revision;
}

void Rack::forget_midi_mix(int part, std::uint64_t frame) {
    for (const Setup which : {Setup::Volume, Setup::Pan}) {
        const ValueId id = ValueId::of(part, which);
        if (const auto own = own_mix_.find(id.number()); own != own_mix_.end()) set(id, own->second, {frame});
    }
}

Scene Rack::lasting_scene() const {
    Scene scene = scene_;
    for (const auto& [number, value] : own_mix_) {
        const ValueId id = ValueId::numbered(number);
        scene.parts[id.part].setup[id.index] = value;
    }
    return scene;
}

void Rack::record_layout(const MidiMessage& message) {
    routing_.apply(message);
    if (std::exchange(scene_.midi, routing_.layout) != routing_.layout) ++revision_;
    for (int part = 0; part < kParts; ++part) record(ValueId::of(part, Setup::Mpe), routing_.inputs[part].mpe ? 1 : 0);
}

void Rack::record_tempo(float tempo) {
    const ValueId id = ValueId::of(Global::Tempo);
    if (std::abs(tempo - at(id)) < 0.1F) return;
    at(id) = std::round(tempo * 10) / 10;
    feedback_.changed(id, nullptr);
}

void Rack::load(int part, const std::string& name, const Patch& patch, std::uint64_t frame) {
    for (ValueId id{ValueId::Kind::Patch, part, 0}; id.index < patch.values.size(); ++id.index) {
        if (patch.values[id.index] != at(id)) feedback_.changed(id, nullptr);
    }
    for (std::size_t index = 0; index < kSoundParameters.size(); ++index) {
        if (sound_name(patch.sounds, index) != sound_name(scene_.parts[part].patch.sounds, index))
            feedback_.sound_named(part, index, nullptr);
    }
    scene_.parts[part].patch = patch;
    ++revision_;
    rename(part, name);
    engine_.send_patch(part, frame);
}

void Rack::edit(int part, const Patch& before, const Patch& after, std::uint64_t frame) {
    for (ValueId id{ValueId::Kind::Patch, part, 0}; id.index < after.values.size(); ++id.index) {
        if (after.values[id.index] != before.values[id.index]) set(id, after.values[id.index], {frame});
    }
    for (std::size_t index = 0; index < kSoundParameters.size(); ++index) {
        const std::string name = sound_name(after.sounds, index);
        if (name != sound_name(before.sounds, index)) set_sound(part, index, name, {frame});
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
    if (scene.midi != scene_.midi) {
        routing_.layout = scene_.midi = scene.midi;
        engine_.send_midi_layout(frame);
    }
    retune(scene.tuning, frame);
    rebind(scene.bindings);
}

void Rack::retune(const Tuning& tuning, std::uint64_t frame) {
    scene_.tuning = tuning;
    ++revision_;
    engine_.send_tuning(frame);
}

void Rack::rebind(std::vector<Binding> bindings) {
    scene_.bindings = std::move(bindings);
    ++revision_;
    mark_bound_controllers();
}

void Rack::set_learning(bool learning) {
    learned_.learning = learning;
    engine_.send(message::LearnController{learning});
}

void Rack::panic(std::uint64_t frame) {
    for (int part = 0; part < kParts; ++part) {
        for (const Setup which : {Setup::DroneOn, Setup::SequencerRun}) set(ValueId::of(part, which), 0, {frame});
    }
    engine_.panic(frame);
}

float& Rack::at(ValueId id) {
    if (id.kind == ValueId::Kind::Master) return scene_.master[id.index];
    PartScene& part = scene_.parts[id.part];
    return (id.kind == ValueId::Kind::Setup ? part.setup : part.patch.values)[id.index];
}

/// Returns true if the value has changed.
bool Rack::store(ValueId id, float value, const Client* origin) {
    value = id.parameter().constrain(value);
    if (value == at(id)) return false;
    at(id) = value;
    if (id.kind == ValueId::Kind::Setup) routing_.inputs[id.part] = input_of(scene_.parts[id.part]);
    if (id.kind != ValueId::Kind::Setup || id.index < static_cast<std::size_t>(Setup::DroneOn)) ++revision_;
    feedback_.changed(id, origin);
    return true;
}

void Rack::mark_bound_controllers() {
    const auto before = std::exchange(learned_.bound, {});
    for (const Binding& binding : scene_.bindings) {
        if (!binding.nrpn) learned_.bound.set(LearnedControllers::index(binding.channel, binding.number));
    }
    for (std::uint16_t index = 0; index < LearnedControllers::kCount; ++index) {
        if (learned_.bound[index] != before[index]) engine_.send(message::BindController{index, learned_.bound[index]});
    }
}

}  // namespace rumore
