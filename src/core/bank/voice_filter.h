#pragma once

#include "core/filters/comb.h"
#include "core/filters/drive.h"
#include "core/filters/ladder.h"
#include "core/filters/state_variable.h"
#include "core/filters/step_remover.h"
#include "core/voice/parameters.h"

RUMORE_KERNEL_BEGIN

/// One of a voice's two filters: drive, a filter of the chosen type, and gain.
class VoiceFilter {
public:
    VoiceFilter(const Scope& scope, int groups);

    [[nodiscard]] bool on(const Settings& settings) const { return settings[type_] != 0; }

    /// True if it can go on sounding long after the sources have been turned off.
    [[nodiscard]] bool rings(const Settings& settings) const {
        return settings.choice<engine::FilterType>(type_) >= engine::FilterType::Ladder;
    }

    /// A comb or tube needs these. Until it has them it passes the sound on.
    void use(LinePool* lines) { lines_ = lines; }

    /// Only while it is `on`.
    void process(const Voices& voices, Mix& mix);

    void stop(int voice) {
        if (lines_ != nullptr) states_[voice / kLanes].comb.stop(voice % kLanes, *lines_);
    }

private:
    struct State {
        StepRemover step_remover;
        FilterDrive drive;
        StateVariableFilter state_variable;
        Ladder ladder;
        Comb comb;
        SkippedTickDetector skipped_gain_ticks;
        Ramp gain;
    };

    void amplify(const Voices& voices, Vec make_up, Mix& mix);

    Knob type_, slope_, cutoff_, resonance_, keytrack_, drive_, gain_, damping_;
    LinePool* lines_ = nullptr;
    PerGroup<State> states_;
};

RUMORE_KERNEL_END
