// Owns the scene. Every change goes through here, on to the engine and out to the subscribers.
#pragma once

#include "session/engine_feed.h"
#include "session/feedback.h"
#include "session/journal.h"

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
    /// The same without what CC 7 and 10 have done.
    [[nodiscard]] float lasting(ValueId id) const;
    /// Grows with every change that is worth saving.
    [[nodiscard]] std::uint64_t revision() const { return revision_; }

    void set(ValueId id, float value, const Cue& cue);
    /// Gives one of kSoundParameters a name. Throws an Error for a name that no sound can have.
    void set_sound(int part, std::size_t parameter, const std::string& name, const Cue& cue);
    /// Records a change that the engine has made by itself, from MIDI, and tells the subscribers.
    void record(ValueId id, float value);
    /// The same for CC 7, 10 and 91. They show as the part's set-up, but are only a performance: a reset undoes them.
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

    /// These three are in rack_zones.cpp. This one adds, removes or replaces zones, and leaves the others alone.
    /// It throws an Error if there is no such zone, or no room.
    void replace_zones(int part, ZoneSpan span, std::span<const Zone> zones, std::uint64_t frame);
    void rename_zone(int part, int zone, const std::string& name);
    void set_zone_sound(int part, int zone, std::size_t parameter, const std::string& name, std::uint64_t frame);

    void rename(int part, const std::string& name);
    void retitle(int part, const std::string& title);
    enum class Volume : std::uint8_t { Load, Keep };
    /// Held notes play on, even in parts that it turns off. `volume` is the master's.
    void load_scene(const Scene& scene, std::uint64_t frame, Volume volume = Volume::Load);
    void retune(const Tuning& tuning, std::uint64_t frame);
    void panic(std::uint64_t frame);

    void restage(Stage stage);
    void move_to(const Stage::Place& place);

    /// What has changed since the last call.
    Journal take_journal() { return std::exchange(journal_, {}); }
    /// Puts all of that back, as gently as a scene is loaded.
    void restore(const Journal& journal, std::uint64_t frame);

    void rebind(std::vector<Binding> bindings);
    /// Those in force: the stage's, and the scene's on other controls.
    [[nodiscard]] const std::vector<Binding>& bindings() const { return bindings_; }
    void set_learning(const message::LearnController& learning);
    void follow_general_midi(bool on);
    [[nodiscard]] const LearnedControllers& learned() const { return learned_; }

    /// The session's copy of how the engine routes MIDI.
    [[nodiscard]] const MidiRouting& routing() const { return routing_; }

private:
    float& at(ValueId id);
    bool store(ValueId id, float value, const Client* origin);
    void edit_words(Patch& patch, const Patch& before, const Patch& after);
    void make_room_in_range(ValueId id, float value, std::uint64_t frame);
    void announce_zones(int part, std::span<const Zone> before, std::span<const Zone> after);
    void edit_zones(int part, const std::vector<Zone>& before, const std::vector<Zone>& after, std::uint64_t frame);
    void edit_zone(int part, int zone, const Zone& before, const Zone& after, std::uint64_t frame);
    void hand_over(ValueId id, float value, std::uint64_t frame);
    void set_layout(const MidiLayout& layout, std::uint64_t frame);
    void adopt_stage_bindings();
    void mark_bound_controllers();

    Scene scene_;
    Feedback feedback_;
    EngineFeed engine_{scene_};
    MidiRouting routing_;
    std::map<std::size_t, float> own_mix_;  ///< By ValueId::number, what CC 7 and 10 have taken the place of.
    std::vector<Binding> bindings_;
    LearnedControllers learned_;
    Journal journal_;
    std::uint64_t revision_ = 0;
};

}  // namespace rumore
