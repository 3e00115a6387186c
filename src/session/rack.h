// Owns the scene. Every change goes through here, on to the engine and out to the subscribers.
#pragma once

#include <bitset>
#include <utility>

#include "rumore/engine.h"
#include "session/feedback.h"

namespace rumore {

class Rack {
public:
    Rack(Host& host, Scene scene) : scene_(std::move(scene)), feedback_(host, scene_) {}

    /// Gives an engine the whole state. With none, the state is kept all the same.
    void attach(Engine* engine);

    [[nodiscard]] const Scene& scene() const { return scene_; }
    [[nodiscard]] const Engine* engine() const { return engine_; }
    Feedback& feedback() { return feedback_; }
    [[nodiscard]] float get(ValueId id) const { return value_in(scene_, id); }
    /// Grows with every change that is worth saving.
    [[nodiscard]] std::uint64_t revision() const { return revision_; }

    void set(ValueId id, float value, const Cue& cue);
    /// Sounding notes finish with the old patch.
    void load(int part, const std::string& name, const Patch& patch, std::uint64_t frame);
    /// Changes only what differs between `before` and `after`. Sounding notes glide to the new values.
    void edit(int part, const Patch& before, const Patch& after, std::uint64_t frame);
    void rename(int part, const std::string& name);
    void load_scene(const Scene& scene, std::uint64_t frame);
    void retune(const Tuning& tuning, std::uint64_t frame);
    void rebind(std::vector<Binding> bindings);
    /// The tempo of an outside clock, which wavers too much to be worth saving.
    void follow_tempo(float tempo, std::uint64_t frame);
    void resume_sequencer(int part, std::uint64_t frame);
    void panic(std::uint64_t frame);

    /// Plays the note if the part is on and the key is in its range.
    void play(int part, event::NoteOn note, std::uint64_t frame);
    void send(int part, const Event::Action& action, std::uint64_t frame);
    void send_global(const Event::Action& action, std::uint64_t frame);

private:
    float& at(ValueId id);
    void apply(ValueId id, std::uint64_t frame);
    void apply_setup(int part, Setup which, std::uint64_t frame);
    void send_patch(int part, std::uint64_t frame);
    void send_tuning(std::uint64_t frame);
    std::uint64_t in_order(ValueId id, std::uint64_t frame);

    Scene scene_;
    Feedback feedback_;
    Engine* engine_ = nullptr;
    std::bitset<kParts> loaded_;  ///< A part that has never been on costs the engine nothing.
    std::vector<std::uint64_t> last_frames_ = std::vector<std::uint64_t>(ValueId::count());
    std::uint64_t furthest_frame_ = 0;
    std::uint64_t revision_ = 0;
};

}  // namespace rumore
