#pragma once

#include "core/dsp/tick.h"
#include "core/notes/keyboard.h"
#include "core/voice/settings.h"

namespace rumore {

/// True if MIDI's Start and Continue run the sequencer of a patch with these values. Every patch has five default
/// steps, so only one that has changed something under `seq` follows them.
bool follows_transport(std::span<const float> values);

/// Plays a patch's steps on the keyboard, each on its exact frame.
class Sequencer {
public:
    explicit Sequencer(Keyboard& keyboard) : keyboard_(keyboard) {}

    [[nodiscard]] bool takes_keys(const Settings& settings) const {
        return settings.choice<engine::Trigger>(trigger_) == engine::Trigger::Key;
    }
    [[nodiscard]] bool running() const { return manual_ || !keys_.empty(); }

    [[nodiscard]] bool started_by_hand() const { return manual_; }
    /// The step from 0, plus the share of it that is done.
    [[nodiscard]] float position() const {
        return next_step_ == 0 ? 0 : static_cast<float>(next_step_ - 1 + std::clamp(phase_, 0.0, 0.999));
    }
    [[nodiscard]] bool sounding() const { return sounding_.has_value(); }

    void run(const event::Sequencer& command, int offset);
    /// Runs with a transport that stands at `beat`. Synced steps then lie on its grid, with step 1 on beat 0.
    void run_from(double beat, bool rewind, int offset);
    void press(const event::NoteOn& note, int offset);

    template <class Predicate>
    void lift_if(const Predicate& chosen, int offset) {
        keys_.remove_if(chosen);
        if (!running()) silence(offset);
    }

    /// Plays what falls before frame `playing.offset` of this tick. kTick ends the tick.
    void advance(const Tick& tick, const Settings& settings, const Playing& playing);

private:
    struct Step {
        explicit Step(const Scope& scope) : key(scope("key")), velocity(scope("velocity")) {}

        Knob key, velocity;
    };

    void rewind(int offset);
    void advance_on_grid(const Tick& tick, const Settings& settings, const Playing& playing, double beats);
    void advance_freely(const Tick& tick, const Settings& settings, const Playing& playing, double beats);
    void play_step(const Settings& settings, const Playing& playing);
    void silence(int offset);

    Keyboard& keyboard_;
    Scope scope_{"seq"};
    Knob length_ = scope_("length"), interval_ = scope_("interval"), sync_ = scope_("sync"), gate_ = scope_("gate"),
         trigger_ = scope_("trigger");
    std::array<Step, engine::kSequencerSteps> steps_ = scope_.each<Step, engine::kSequencerSteps>("step");
    KeyStack<event::NoteOn> keys_;
    bool manual_ = false;
    int next_step_ = 0;
    double phase_ = 1;  ///< Through the step.
    int frame_ = 0;     ///< Of this tick, up to which it has played.
    bool on_grid_ = false;
    std::optional<double> beat_;  ///< The beat up to which it has played.
    std::optional<std::int32_t> sounding_;
};

}  // namespace rumore
