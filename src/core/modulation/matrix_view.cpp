// Reads what the matrix holds of one voice. It runs only while a client watches, and changes nothing.
#include "core/modulation/matrix.h"

RUMORE_KERNEL_BEGIN

void Matrix::view(int voice, const Controls& controls, modulation::VoiceView& shown) {
    using namespace modulation;
    const int lane = voice < 0 ? 0 : voice % kLanes;
    const State& own = states_[voice < 0 ? part_ : voice / kLanes];
    const Settings& settings = controls.settings();
    for (const Task& task : controls.routing().tasks()) {
        if (!task.routes.empty()) shown.targets[shown.target_count++] = {task.target, own.targets[task.row][lane]};
    }
    if (voice < 0) return;

    const auto modulated = [&](Knob knob) {
        const auto targets = std::span(shown.targets).first(shown.target_count);
        const auto found = std::ranges::find(targets, knob.index, &VoiceView::Target::index);
        return found == targets.end() ? settings[knob] : found->value;
    };
    const auto position_of = [&](Signal signal) {
        if (signal < FirstLfo) return Envelope::shown_position(own.envelopes[signal - FirstEnvelope], lane);
        const State& runner = shared(signal, settings) ? states_[part_] : own;
        if (signal < FirstSteps) {
            const int lfo = signal - FirstLfo;
            return std::fmod(runner.lfos[lfo].cycle.phase[lane] + modulated(lfos_[lfo].phase()), 1.0F);
        }
        const Cycle::State& cycle = runner.steps[signal - FirstSteps];
        return std::fmod(cycle.count[lane], modulated(steps_[signal - FirstSteps].length())) + cycle.phase[lane];
    };
    for (const Task& task : controls.routing().tasks()) {
        if (!task.routes.empty() || task.signal >= FirstMacro) continue;
        shown.modulators[shown.modulator_count++] = {task.signal, own.signals[task.signal][lane],
                                                     position_of(task.signal)};
    }
}

RUMORE_KERNEL_END
