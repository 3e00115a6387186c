#include "session/rack.h"

#include <algorithm>
#include <cmath>

#include "core/patch/sound_names.h"

namespace rumore {

Rack::Rack(Host& host, Scene scene) : scene_(std::move(scene)), feedback_(host, scene_) {
    std::ranges::transform(scene_.parts, routing_.inputs.begin(), input_of);
    routing_.layout = scene_.midi;
    adopt_stage_bindings();
    mark_bound_controllers();
}

void Rack::attach(Synth* synth) {
    engine_.attach(synth);
    set_learning({learned_.learning, learned_.learning_keys});
    if (learned_.general_midi) follow_general_midi(true);
    learned_.bound.reset();
    mark_bound_controllers();
}

float Rack::lasting(ValueId id) const {
    const auto own = own_mix_.empty() ? own_mix_.end() : own_mix_.find(id.number());
    return own == own_mix_.end() ? get(id) : own->second;
}

void Rack::set(ValueId id, float value, const Cue& cue) {
    if (!has_value(scene_, id)) return;  // a learned control may outlast its zone
    make_room_in_range(id, value, cue.frame);
    const Journal::Value before{id, lasting(id)};
    const std::uint64_t revision = revision_;
    feedback_.confirmed(id, cue.origin);
    const bool taken_from_midi = own_mix_.erase(id.number()) > 0;
    if (taken_from_midi) ++revision_;
    if (taken_from_midi && id.index == static_cast<std::size_t>(Setup::Volume)) engine_.midi_gains[id.part].reset();
    if (store(id, value, cue.origin) || taken_from_midi) engine_.send_value(id, cue.frame);
    if (revision_ != revision) journal_.values.push_back(before);
}

void Rack::set_sound(int part, std::size_t parameter, const std::string& name, const Cue& cue) {
    SoundNames& names = scene_.parts[part].patch.sounds;
    if (sound_name(names, parameter) == name) return;
    set_sound_name(names, parameter, name);
    ++revision_;
    feedback_.sound_named(part, parameter, cue.origin);
    engine_.send_sound(part, parameter, cue.frame);
}

void Rack::record(ValueId id, float value) {
    // A controller that edits the patch is a step to undo. What MIDI does to the set-up is not.
    const Journal::Value before{id, get(id)};
    if (store(id, value, nullptr) && id.kind == ValueId::Kind::Patch) journal_.values.push_back(before);
}

void Rack::record_midi_mix(ValueId id, float value) {
    own_mix_.try_emplace(id.number(), at(id));
    const std::uint64_t revision = revision_;
    record(id, value);
    revision_ = revision;
}

void Rack::forget_midi_mix(int part, std::uint64_t frame) {
    for (const Setup which : {Setup::Volume, Setup::Pan, Setup::Reverb}) {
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
    announce_zones(part, scene_.parts[part].patch.zones, patch.zones);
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
    // `before` may be the part's own patch, whose list is about to change.
    if (after.zones != before.zones) edit_zones(part, std::vector(before.zones), after.zones, frame);
    edit_words(scene_.parts[part].patch, before, after);
}

void Rack::edit_words(Patch& patch, const Patch& before, const Patch& after) {
    const auto update = [&](auto member) {
        if (after.*member == before.*member) return;
        patch.*member = after.*member;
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

void Rack::retitle(int part, const std::string& title) {
    if (std::exchange(scene_.parts[part].patch.name, title) != title) ++revision_;
}

void Rack::load_scene(const Scene& scene, std::uint64_t frame, Volume volume) {
    for (int part = 0; part < kParts; ++part) {
        const PartScene& wanted = scene.parts[part];
        if (wanted.patch != scene_.parts[part].patch) load(part, wanted.patch_name, wanted.patch, frame);
        rename(part, wanted.patch_name);
    }
    for (std::size_t number = 0; number < ValueId::count(); ++number) {
        const ValueId id = ValueId::numbered(number);
        const bool performing = id.kind == ValueId::Kind::Setup && id.index >= static_cast<std::size_t>(Setup::DroneOn);
        const bool kept = volume == Volume::Keep && id == ValueId::of(Global::Volume);
        if (id.kind != ValueId::Kind::Patch && !performing && !kept) hand_over(id, value_in(scene, id), frame);
    }
    set_layout(scene.midi, frame);
    retune(scene.tuning, frame);
    rebind(scene.bindings);
}

void Rack::restore(const Journal& journal, std::uint64_t frame) {
    for (const auto& [id, value] : journal.values) hand_over(id, value, frame);
    if (journal.midi) set_layout(*journal.midi, frame);
    if (journal.tuning) retune(*journal.tuning, frame);
    if (journal.bindings) rebind(*journal.bindings);
    if (journal.place) move_to(*journal.place);
    ++revision_;
}

void Rack::retune(const Tuning& tuning, std::uint64_t frame) {
    if (!journal_.tuning && tuning != scene_.tuning) journal_.tuning = scene_.tuning;
    scene_.tuning = tuning;
    ++revision_;
    engine_.send_tuning(frame);
}

void Rack::restage(Stage stage) {
    if (stage == scene_.stage) return;
    scene_.stage = std::move(stage);
    ++revision_;
    mark_bound_controllers();
}

/// The set list may have changed since the place was noted.
void Rack::move_to(const Stage::Place& place) {
    Stage& stage = scene_.stage;
    const Stage::Place before = std::exchange(stage.place, place);
    if (place.entry >= stage.setlist.size()) stage.place.entry.reset();
    stage.place = stage.place_of(place.scene_name);
    if (stage.place == before) return;
    if (!journal_.place) journal_.place = before;
    ++revision_;
}

void Rack::rebind(std::vector<Binding> bindings) {
    if (bindings == scene_.bindings) return;
    if (!journal_.bindings) journal_.bindings = scene_.bindings;
    scene_.bindings = std::move(bindings);
    ++revision_;
    adopt_stage_bindings();
    mark_bound_controllers();
}

void Rack::set_learning(const message::LearnController& learning) {
    learned_.learning = learning.on;
    learned_.learning_keys = learning.keys;
    engine_.send(learning);
}

void Rack::follow_general_midi(bool on) {
    learned_.general_midi = on;
    engine_.send(message::FollowGeneralMidi{on});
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
    if (value == get(id)) return false;
    if (id.in_zone()) {
        set_value(scene_.parts[id.part].patch.zones[id.zone], id, value);
    } else {
        at(id) = value;
    }
    if (id.kind == ValueId::Kind::Setup) routing_.inputs[id.part] = input_of(scene_.parts[id.part]);
    if (id.kind != ValueId::Kind::Setup || id.index < static_cast<std::size_t>(Setup::DroneOn)) ++revision_;
    feedback_.changed(id, origin);
    return true;
}

void Rack::hand_over(ValueId id, float value, std::uint64_t frame) {
    engine_.handing_over = true;
    set(id, value, {frame});
    engine_.handing_over = false;
}

void Rack::set_layout(const MidiLayout& layout, std::uint64_t frame) {
    if (layout == scene_.midi) return;
    if (!journal_.midi) journal_.midi = scene_.midi;
    routing_.layout = scene_.midi = layout;
    ++revision_;
    engine_.send_midi_layout(frame);
}

/// Release 1 kept a panic button in the scene. It stays there, so that the scene is saved whole.
void Rack::adopt_stage_bindings() {
    std::vector<Binding>& own = scene_.stage.bindings;
    for (const Binding& binding : scene_.bindings) {
        const auto clashes = [&](const Binding& other) {
            return other.address == binding.address || other.same_control(binding);
        };
        if (binding.for_stage() && own.size() < kMostBindings && std::ranges::none_of(own, clashes))
            own.push_back(binding);
    }
}

void Rack::mark_bound_controllers() {
    const std::vector<Binding>& staged = scene_.stage.bindings;
    bindings_ = scene_.bindings;
    std::erase_if(bindings_, [&](const Binding& binding) {
        return std::ranges::any_of(staged, [&](const Binding& other) { return other.same_control(binding); });
    });
    bindings_.insert(bindings_.end(), staged.begin(), staged.end());

    const auto before = std::exchange(learned_.bound, {});
    for (const Binding& binding : bindings_) {
        if (binding.kind == Binding::Kind::Cc)
            learned_.bound.set(LearnedControllers::index(binding.channel, binding.number));
        if (binding.kind == Binding::Kind::Note)
            learned_.bound.set(LearnedControllers::key_index(binding.channel, binding.number));
    }
    for (std::uint16_t index = 0; index < LearnedControllers::kCount; ++index) {
        if (learned_.bound[index] != before[index]) engine_.send(message::BindController{index, learned_.bound[index]});
    }
}

}  // namespace rumore
