#include "core/modulation/matrix.h"

#include <utility>

RUMORE_KERNEL_BEGIN

Matrix::Matrix(int groups)
    : part_(groups),
      states_(groups + 1),
      envelopes_(Scope("").each<Envelope, modulation::kEnvelopes>("env")),
      lfos_(Scope("").each<Lfo, modulation::kLfos>("lfo")),
      steps_(Scope("").each<StepLane, modulation::kStepLanes>("steps")) {}

/// Most routes come from controls that nobody is touching, or from envelopes at rest. So a target is worked out only
/// when one of its inputs has changed. `value_of` takes a signal, and whether its own parameters may have changed.
template <class ValueOf>
HWY_INLINE void Matrix::run(const Voices& voices, Controls& controls, const ValueOf& value_of) {
    using namespace modulation;
    State& state = states_[voices];
    const Routing& routing = controls.routing();
    const bool stirred = voices.stirred;
    SignalSet reshaped;
    state.turning = 0;
    // All groups share one row of values.
    if (std::exchange(last_group_, voices.group) != voices.group && !stirred) {
        for (const auto [target, row] : routing.held_targets()) controls.write(target, state.targets[row]);
    }
    for (const Task& task : stirred ? routing.tasks() : routing.restless_tasks()) {
        if (task.routes.empty()) {
            const Vec value = value_of(task.signal, stirred || reshaped[task.signal]);
            state.changed[task.signal] = any(value != state.signals[task.signal]);
            state.signals[task.signal] = value;
            continue;
        }
        if (stirred || (task.inputs & state.changed).any()) {
            Vec offset = 0.0F;
            for (const Route& route : task.routes) {
                const Vec amount = state.signals[route.amount];
                offset +=
                    (route.via == None ? amount : amount * state.signals[route.via]) * state.signals[route.source];
            }
            state.targets[task.row] = controls.modulated(voices.group, task.target, offset);
            reshaped[task.owner] = true;
        }
        controls.write(task.target, state.targets[task.row]);
    }
    if (stirred) state.changed &= routing.restless();
}

void Matrix::run_part(const Voices& part, const Notes& notes, int newest, Controls& controls) {
    using namespace modulation;
    controls.glide(part_, mask_of(0));
    run(part, controls, [&](Signal signal, bool reshaped) {
        const bool per_voice =
            signal < FirstMacro ? !shared(signal, part.settings)
                                : signal == Velocity || signal == ReleaseVelocity || signal == Key || signal == Random;
        if (!per_voice) return compute(signal, reshaped, part, notes, controls);
        return newest >= 0 ? Vec(states_[newest / kLanes].signals[signal][newest % kLanes])
                           : states_[part_].signals[signal];
    });
}

void Matrix::run_group(const Voices& voices, const Notes& notes, Controls& controls) {
    using namespace modulation;
    State& state = states_[voices];
    if (voices.stirred) controls.glide(voices.group, voices.fresh);
    // A loop of routes must not read what the lane's last note left.
    if (notes.fresh != 0) {
        for (Vec& signal : state.signals) signal = except(voices.fresh, signal);
    }
    run(voices, controls, [&](Signal signal, bool reshaped) {
        const Vec value = shared(signal, voices.settings) ? states_[part_].signals[signal]
                                                          : compute(signal, reshaped, voices, notes, controls);
        if (signal < FirstLfo || signal >= FirstSteps) return value;
        return lfos_[signal - FirstLfo].faded(value, voices, notes, state.lfos[signal - FirstLfo]);
    });
}

bool Matrix::needs_part(const Controls& controls) const {
    return std::ranges::any_of(controls.routing().tasks(),
                               [&](const modulation::Task& task) { return shared(task.signal, controls.settings()); });
}

HWY_INLINE bool Matrix::shared(Signal signal, const Settings& settings) const {
    if (signal == modulation::Input) return true;
    if (signal < modulation::FirstLfo || signal >= modulation::FirstMacro) return false;
    if (signal < modulation::FirstSteps) return lfos_[signal - modulation::FirstLfo].shared(settings);
    return steps_[signal - modulation::FirstSteps].shared(settings);
}

HWY_INLINE Vec Matrix::compute(Signal signal, bool reshaped, const Voices& voices, const Notes& notes,
                               const Controls& controls) {
    State& state = states_[voices];
    if (const int index = signal - modulation::FirstEnvelope; index < modulation::kEnvelopes) {
        const Vec level = envelopes_[index].advance(voices, notes, reshaped, state.envelopes[index]);
        state.turning |= state.envelopes[index].turning;
        return level;
    }
    if (const int index = signal - modulation::FirstLfo; index < modulation::kLfos) {
        return lfos_[index].advance(voices, notes, state.lfos[index]);
    }
    if (const int index = signal - modulation::FirstSteps; index < modulation::kStepLanes) {
        return steps_[index].advance(voices, notes, state.steps[index]);
    }
    switch (signal) {
    case modulation::Velocity: return notes.expression[Expression::Velocity];
    case modulation::Key: return (notes.gliding_pitch() - 69.0F) * (1.0F / 96);
    case modulation::Wheel: return notes.expression[Expression::Wheel];
    case modulation::Breath: return notes.expression[Expression::Breath];
    case modulation::Expression: return notes.expression[Expression::Pedal];
    case modulation::Pressure: return notes.expression[Expression::Pressure];
    case modulation::Timbre: return notes.expression[Expression::Timbre];
    case modulation::Bend: return notes.expression[Expression::Bend];
    case modulation::Random: return bipolar(notes.seed);
    case modulation::Input: return follower_.advance(voices.tick);
    case modulation::ReleaseVelocity: return notes.expression[Expression::ReleaseVelocity];
    default: return voices[controls.routing().knob_of(signal)];
    }
}

RUMORE_KERNEL_END
