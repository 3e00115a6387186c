// Owns the scene. Every change goes through here, on to the engine and out to the subscribers.
#pragma once

#include "session/engine_feed.h"
#include "session/feedback.h"

namespace rumore {

class Rack {
public:
    Rack(Host& host, Scene scene);

    /// Gives an engine the whole state. With none, the state is kept all the same.
    void attach(Synth* synth);

    [[nodiscard]] const Scene& scene() const { return scene_; }
    Feedback& feedback() { return feedback_; }
    EngineFeed& engine() { return engine_; }
    [[nodiscard]] float get(ValueId id) const { return value_in(scene_, id); }
    /// Grows with every change that is worth saving.
    [[nodiscard]] std::uint64_t revision() const { return revision_; }

    void set(ValueId id, float value, const Cue& cue);
    /// Gives one of kSoundParameters a name. Throws an Error for a name that no sound can have.
    void set_sound(int part, std::size_t parameter, const std::string& name, const Cue& cue);
    /// Records a change that the engine has made by itself, from MIDI, and tells the subscribers.
    void record(ValueId id, float value);
    /// The same for CC 7 and 10. They show as the part's set-up, but are only a performance: a reset undoes them.
    void record_midi_mix(ValueId id, float value);
    void forget_midi_mix(int part, std::uint64_t frame);
    /// The scene without them, so that a song's fade-out does not leave the next start silent.
    [[nodiscard]] Scene lasting_scene() const;
    /// Records a change of bend ranges or MPE zones, as MidiRouting::apply takes it.
    void record_layout(const MidiMessage& message);
    /// Records the tempo of an outside clock, which wavers too much to be worth saving.
    void record_tempo(float tempo);

    /// Sounding notes finish with the old patch.
    void load(int part, const std::string& name, const Patch& patch, std::uint64_t frame);
    /// Changes only what differs between `before` and `after`. Sounding notes glide to the new values.
    void edit(int part, const Patch& before, const Patch& after, std::uint64_t frame);
    void rename(int part, const std::string& name);
    void load_scene(const Scene& scene, std::uint64_t frame);
    void retune(const Tuning& tuning, std::uint64_t frame);
    void panic(std::uint64_t frame);

    void rebind(std::vector<Binding> bindings);
    void set_learning(bool learning);
    [[nodiscard]] const LearnedControllers& learned() const { return learned_; }

    /// The session's copy of how the engine routes MIDI.
    [[nodiscard]] const MidiRouting& routing() const { return routing_; }

private:
    float& at(ValueId id);
    bool store(ValueId id, float value, const Client* origin);
    void mark_bound_controllers();

    Scene scene_;
    Feedback feedback_;
    EngineFeed engine_{scene_};
    MidiRouting routing_;
    std::map<std::size_t, float> own_mix_;  ///< By ValueId::number, what CC 7 and 10 have taken the place of.
    LearnedControllers learned_;
    std::uint64_t revision_ = 0;
};

}  // namespace rumore
